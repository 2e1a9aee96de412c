# The result of one test: a plain list with no model, function or pointer in it, so that it can be
# saved and read by any later release.

# The fields that every kind of result has.
record <- function(data, options, exact = FALSE) {
  list(
    model = format(data$model),
    simulations = if (exact) 0 else options$simulations,
    seed = options$seed,
    stream_version = stream_version(),
    format_version = format_version
  )
}

# data.frame() would take longer than a small test does.
as_frame <- function(columns, row_names = .set_row_names(length(columns[[1]]))) {
  structure(columns, class = "data.frame", row.names = row_names)
}

null_hypothesis <- function(model, fitted, conditional) {
  if (conditional) {
    paste0("the model, with ", model$held, " held fixed")
  } else if (fitted || model$always_fitted) {
    "the model at its fitted parameters"
  } else {
    "the model as given"
  }
}

# The parameters by name. The entries of a vector are named after what they belong to.
read_parameters <- function(raw, data, labels) {
  entries <- list(
    rows = data$labels[[1]],
    columns = data$labels[[length(data$labels)]],
    alleles = data$alleles %||% data$labels[[1]],
    groups = data$model[["group_names"]],
    head = labels[[1]]
  )
  values <- lapply(raw, function(one) {
    known <- if (one$vector) entries[[one$name]][seq_along(one$values)]
    stats::setNames(one$values, label_text(known))
  })
  stats::setNames(values, vapply(raw, `[[`, "", "name"))
}

parameter_intervals <- function(raw) {
  Filter(length, stats::setNames(lapply(raw, `[[`, "interval"), vapply(raw, `[[`, "", "name")))
}

per_bin <- function(values, labels) {
  if (length(labels) > 1) {
    aperm(array(values, rev(lengths(labels, FALSE)), rev(labels)))
  } else {
    stats::setNames(values, labels[[1]])
  }
}

new_result <- function(raw, data, options, data_name) {
  labels <- result_labels(data, length(raw$by_bin$observed), raw$values)
  order <- if (!is.null(raw$order)) raw$order + 1
  if (!is.null(order)) {
    labels <- list(labels[[1]][order])
  }
  parameters <- read_parameters(raw$parameters, data, labels)
  fitted <- vapply(raw$parameters, `[[`, NA, "fitted")
  single <- !vapply(raw$parameters, `[[`, NA, "vector")
  exact <- raw$tests[[1]]$simulations == 0
  common <- record(data, options, exact)
  measured <- name_measured(raw$tests, options)
  by_bin <- lapply(raw$by_bin, function(values) if (!is.null(values)) per_bin(values, labels))
  result <- c(
    list(
      statistic = stats::setNames(measured[[1]]$statistic, options$statistics[1]),
      p.value = measured[[1]]$p.value,
      # Readers of an htest ask for `$parameter`, which would otherwise match `parameters`.
      parameter = NULL,
      estimate = unlist(parameters[fitted & single]),
      method = paste("Goodness of fit to", common$model),
      data.name = data_name,
      null_hypothesis = null_hypothesis(data$model, any(fitted), raw$conditional),
      tests = stack_tests(measured[options$statistics], options),
      parameters = parameters,
      fitted_parameters = names(parameters)[fitted],
      layout = if (length(labels) > 1) "table" else result_layout(data$model),
      labels = if (length(labels) > 1) labels else labels[[1]],
      order = order
    ),
    by_bin[c("observed", "expected", "residuals", "contributions")],
    list(
      n = raw$n,
      exact = exact,
      conditional = raw$conditional,
      stop_after = if (!exact) options$stop_after
    ),
    common,
    list(
      # As `expected_beyond`, it would make the customary `$exp` ambiguous.
      beyond_expected = if (!is.nan(raw$beyond)) raw$beyond,
      ranks_from_data = data$model$layout == "ranks" && data$model$takes_bins,
      limit = raw$limit,
      saturated = raw$saturated,
      loglik = raw$loglik,
      aic = nan_as_na(raw$aic),
      survival = by_bin$survival
    ),
    raw$tail,
    if (!is.null(raw$tail)) list(below = draws_below(data, parameters$low)),
    side_fields(options, list(data)),
    if (!is.null(raw$odds_ratio)) {
      list(odds_ratio = nan_as_na(raw$odds_ratio[1]), odds_ratio_interval = raw$odds_ratio[2:3])
    },
    if (options$verdict) test_verdict(raw, measured, by_bin)
  )
  if (!is.null(raw$odds_ratio)) {
    result$estimate <- c("odds ratio" = result$odds_ratio)
    result$conf.int <- structure(result$odds_ratio_interval, conf.level = 0.95)
  }
  warn_of_impossible(result, raw$impossible + 1)
  warn_of_short_tail(result)
  candidates <- if (options$default_statistics) measured else measured[options$statistics]
  warn_of_levels(candidates, raw$overall, data$model)
  structure(result, class = c("gof_result", "htest"))
}

draws_below <- function(data, low) {
  below <- data$model$at_values < low
  list(values = data$model$at_values[below], counts = data$values[below])
}

test_verdict <- function(raw, measured, by_bin) {
  peak <- measured$peak
  c(
    list(
      overall = c(pvalue_fields(raw$overall), list(statistics = covered_by_overall(measured))),
      peak = c(peak["statistic"], pvalue_fields(peak), level = nan_as_na(peak$level)),
      parameter_intervals = parameter_intervals(raw$parameters),
      band = by_bin[c("lowest", "highest")],
      bin_simulations = raw$bin_simulations,
      histograms = stats::setNames(raw$histograms, names(measured))
    ),
    by_bin[c("bin_pvalues", "deviance_residuals", "adjusted_residuals")],
    effect_fields(raw$effects)
  )
}

# A named row for each statistic, and with the verdict for peak and for the overall test.
measured_tests <- function(x) {
  as_row <- function(name, test) {
    test[c("name", "conf.low", "conf.high")] <- list(name, test$interval[1], test$interval[2])
    as_frame(lapply(stats::setNames(nm = names(x$tests)), function(at) test[[at]] %||% NA), name)
  }
  if (is.null(x$overall)) {
    return(x$tests)
  }
  peak <- if (!"peak" %in% x$tests$name) as_row("peak", x$peak)
  rbind(x$tests, peak, as_row("overall", x$overall))
}

warn_of_impossible <- function(result, bins) {
  if (length(bins) == 0) {
    return()
  }
  first <- utils::head(bins, 5)
  names <- if (result$layout == "ranks") {
    result_bin_labels(result, first)
  } else {
    labels <- if (is.list(result$labels)) result$labels else list(result$labels)
    shown <- lapply(labels, function(x) if (!identical(x, as.character(seq_along(x)))) x)
    vapply(first, bin_name, "", data = list(shape = lengths(labels, FALSE), labels = shown))
  }
  warn(
    "The model gives probability 0 to ", list_some(names, total = length(bins)), ", where the ",
    "data has a count, so chi2, g2 and nll are infinite. Check the data and the model."
  )
}

warn_of_short_tail <- function(result) {
  if (isTRUE(result$tail_is_short)) {
    warn(
      "The tail has ", plural(result$tail_size, "draw"), ", from ",
      label_text(result$parameters$low), " to ", result$labels[length(result$labels)],
      ", which is too short to tell one family from another. A high P-value is then weak support ",
      "for the model."
    )
  }
}

result_layout <- function(model) {
  if (model$layout %in% c("integers", "ranks", "genotypes")) model$layout else "bins"
}

#' The result of a test
#'
#' The printed result says whether the model fits, which bins are off, and by how much. Then it
#' gives each P-value to the first digit of its standard error, and the bins that add most to the
#' first statistic. A large P-value does not show that the model is right.
#'
#' @section The verdict:
#' These fields are `NULL` with `verdict = FALSE`, and in a result saved without them.
#' \describe{
#'   \item{`overall`}{The one P-value to report: the share of tables whose smallest P-value is at
#'     most the data's, or with the exact method the smallest times their number. It is a list of
#'     `pvalue` (also named `p.value`), `stderr`, `interval`, `hits`, `simulations`, the
#'     `statistics` that it covers, and `reliable`, which is `FALSE` if none of them is.}
#'   \item{`tests$level`, `tests$reliable`}{With much fitted to few draws, a statistic can reject
#'     true models. `level` estimates how often it does at 5%, and is `NA` where that is not in
#'     doubt. Above 0.10 it is not `reliable`, and `overall` leaves it out.}
#'   \item{`bin_pvalues`, `band`}{Each bin's P-value, which allows for the number of bins; and the
#'     `lowest` and `highest` counts whose P-value would be above 0.05.}
#'   \item{`peak`, `bin_simulations`}{The statistic that those come from, which they are as reliable
#'     as, and from how many simulations.}
#'   \item{`deviance_residuals`, `adjusted_residuals`}{The second are Haberman's, for a two-way
#'     table.}
#'   \item{`distance`, `chance_distance`}{The share of the draws that would have to move for a
#'     perfect fit, and its mean where the model is true.}
#'   \item{`effect_sizes`}{A list of those that apply of `cohens_w`, `cramers_v`, `mad`,
#'     `dispersion` and `inbreeding`.}
#'   \item{`parameter_intervals`}{For each fitted number, the 2.5% and 97.5% points of its value in
#'     up to 2,000 refits.}
#'   \item{`histograms`}{For each statistic, the `counts` and `edges` of its simulated values.}
#' }
#'
#' @section Other fields:
#' A list of class `gof_result` and `htest`.
#' \describe{
#'   \item{`statistic`, `p.value`}{Those of the first statistic.}
#'   \item{`tests`}{A data frame with a named row for each statistic: `name`, `statistic`,
#'     `p.value`, `stderr`, the 95% Clopper-Pearson interval of the P-value as `conf.low` and
#'     `conf.high`, `hits`, and the `simulations` that it used.}
#'   \item{`parameters`, `fitted_parameters`, `estimate`}{The model's parameters as a list; the
#'     names of those that were fitted; and the values of the fitted ones that are single numbers.}
#'   \item{`observed`, `expected`, `residuals`, `contributions`}{For each bin: the count, the fitted
#'     count, Pearson's residual, and what the bin adds to the first statistic. A table
#'     keeps its shape, and a ranked model's are by rank.}
#'   \item{`labels`}{The bins' labels, or a list of those of each axis. Bins that came
#'     without any are numbered from 1, and an unseen bin has `NA`.}
#'   \item{`order`}{For a ranked model, the input's bin at each rank.}
#'   \item{`model`, `layout`, `method`, `null_hypothesis`, `data.name`}{What was tested, as text.}
#'   \item{`n`, `simulations`, `exact`, `conditional`, `stop_after`, `seed`}{The number of draws,
#'     and the options.}
#'   \item{`alternative`, `mid_p`}{Those options. The first is `NULL` for a two-sided test.}
#'   \item{`direction`}{What a one-sided test looks for, in words and by the data's labels.}
#'   \item{`odds_ratio`, `odds_ratio_interval`}{For a conditional test of a 2 x 2 table, the
#'     estimate and the exact 95% interval that [fisher.test()] gives. As there, they are also
#'     `estimate` and `conf.int`, and `confint()` gives the interval.}
#'   \item{`limit`, `saturated`}{If the fit is a limit of the model, which; and whether the model
#'     fits every table that it could give, so that nothing is tested.}
#'   \item{`beyond_expected`}{If the support has no end, the expected count in no bin.}
#'   \item{`loglik`, `aic`}{`sum(observed * log(p))`, with no multinomial coefficient, and Akaike's
#'     criterion, which is `NA` for [gof_custom()].}
#'   \item{`survival`}{If the bins are only the values observed, as with a long tail, the
#'     model's probability of each or more.}
#'   \item{`tail_size`, `tail_is_short`, `cuts`, `cut_distances`}{For [gof_tail()]: its number of
#'     draws; whether they are too few or too alike to tell families apart; and each candidate for
#'     `low`, with its `ks`.}
#'   \item{`below`}{The `values` and `counts` of the draws below a tail.}
#'   \item{`ranks_from_data`}{Whether a ranked model took the data's bins as all that there are.}
#'   \item{`notes`}{How the input was read, and every warning.}
#'   \item{`stream_version`}{Releases with the same one give the same result for a seed.}
#'   \item{`format_version`}{The layout of this list. Later releases can read a saved result.}
#' }
#' @param x,object A result of [gof_test()].
#' @param type `"pearson"`, `"deviance"` or `"adjusted"`.
#' @param parm,level The parameters, by name or number, and 0.95.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... Ignored.
#' @return `as.data.frame()` gives a row for each statistic, with the columns `name`, `statistic`,
#'   `p.value`, `stderr` and `hits`. `format()` gives the printed lines, `fitted()` the expected
#'   counts, and `coef()` the fitted parameters. `summary()` gives a list of the `result`, its
#'   `tests` with rows for `peak` and `overall`, and a data frame of its `bins`. `logLik()`,
#'   `AIC()`, `BIC()`, `nobs()` and `confint()` work as for any fitted model.
#' @seealso [gof_plot], [gof_tidiers]
#' @examples
#' result <- gof_test("hardy_weinberg", counts = rhesus, seed = 1)
#' result
#' as.data.frame(result)
#' result$overall$pvalue
#' head(summary(result)$bins)
#' @name gof_result
NULL
