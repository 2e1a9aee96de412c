# The R side of the cross-language tests.

library(libgof)

fit_mirrored <- function(counts) (counts + rev(counts)) / (2 * sum(counts))

# `values` is in C's order.
as_table <- function(values, shape) {
  if (length(shape) == 1) values else aperm(array(values, rev(shape)))
}

make_model <- function(name, arguments, wrapper, outer) {
  model <- do.call(paste0("gof_", name), if (name == "custom") list(fit_mirrored) else arguments)
  if (nzchar(wrapper)) do.call(paste0("gof_", wrapper), c(list(model), outer)) else model
}

by_value <- function(counts, values) {
  names <- sprintf("%.0f", values)
  if (is.matrix(counts)) `colnames<-`(counts, names) else stats::setNames(counts, names)
}

lettered <- function(counts) {
  provideDimnames(as.array(counts), base = list(letters))
}

make_statistics <- function(names, lam) {
  lapply(names, function(name) if (name == "cressie_read") gof_cressie_read(lam) else name)
}

run_case <- function(call, model, arguments) {
  suppressWarnings(do.call(call, c(list(model), Filter(length, arguments))), "libgof_warning")
}

first_bins <- function(values, bins) {
  if (!is.null(values)) utils::head(c(aperm(as.array(values))), bins)
}

# The values of an answer, as tests/c/cases.h lays them out.
answer_values <- function(result, bins) {
  fields <- c("statistic", "p.value", "stderr", "conf.low", "conf.high", "hits", "simulations")
  by_rows <- function(frame, columns) c(t(frame[columns]))
  as.double(switch(class(result)[1],
    gof_result = c(by_rows(result$tests, fields), first_bins(result$expected, bins)),
    gof_many = unlist(lapply(result$tests, by_rows, fields)),
    by_rows(result$tests, c("n", "power", "stderr"))
  ))
}

# Those of a verdict, as tests/c/case_run.c does.
verdict_values <- function(result, bins, effects) {
  pvalue <- c("pvalue", "stderr", "interval", "hits", "simulations", "reliable")
  check <- c("level", "reliable")
  tests <- result$tests
  if (is.data.frame(tests)) tests <- split(tests, factor(tests$name, unique(tests$name)))
  known <- c(result, result$effect_sizes)
  sizes <- lapply(effects, function(name) if (name %in% names(known)) known[name] else NA * known$n)
  values <- switch(class(result)[1],
    gof_result = list(
      Map(
        function(test, name) list(test[check], result$histograms[[name]]),
        c(tests, list(result$peak)), c(names(tests), "peak")
      ),
      result$peak[c("statistic", pvalue)], result$overall[pvalue],
      lapply(c(list(result$bin_pvalues), result$band), first_bins, bins),
      lapply(result[c("deviance_residuals", "adjusted_residuals")], first_bins, bins),
      result$bin_simulations, c(result$beyond_expected, NA)[1], result$saturated,
      !is.null(result$limit), sizes
    ),
    gof_many = list(lapply(tests, `[`, check), result$overall[c(pvalue, "adjusted_pvalue")], sizes),
    list(lapply(tests, `[`, check), result$overall[c("n", "power", "stderr", check)])
  )
  as.double(c(unlist(values), c(names(tests), "peak") %in% result$overall$statistics))
}

likelihood_values <- function(result, bins, with_intervals) {
  estimates <- Map(c, result$parameters, lapply(names(result$parameters), function(name) {
    if (with_intervals) result$parameter_intervals[[name]]
  }))
  lists <- lapply(result[c("survival", "tail_size", "cuts", "cut_distances")], first_bins, bins)
  as.double(unlist(list(result$loglik, result$aic, estimates, lists)))
}
