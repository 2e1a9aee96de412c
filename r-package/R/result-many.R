#' The result of many tests
#'
#' A list of class `gof_many`, with methods for `print()`, for [`plot()`][gof_plot] and for
#' `as.data.frame()`, which gives a row for each table.
#' \describe{
#'   \item{`overall`}{The fields of a [gof_result]'s, with an entry for each table, and
#'     `adjusted_pvalue`, which allows for the number of tables by the method `adjust`. `interval`
#'     has a row for each table, and `statistics` are those covered in any.}
#'   \item{`distance`, `chance_distance`, `effect_sizes`}{As in a [gof_result], for each table. The
#'     exact method gives no chance distance here.}
#'   \item{`statistic`, `p.value`}{Those of the first statistic, for each table.}
#'   \item{`tests`}{For each statistic, a data frame with a row for each table and the columns of
#'     [gof_test()]'s `tests`.}
#'   \item{`n`, `seeds`}{Each table's number of draws, and the seed with which [gof_test()] gives
#'     its result.}
#'   \item{`loglik`, `aic`}{As in a [gof_result], for each table.}
#'   \item{`errors`}{A data frame of each bad table's `index` and `message`.}
#'   \item{`names`, `shape`}{The tables' names, if they had any, and the rows and columns of
#'     two-way tables.}
#' }
#' The other fields are as in [gof_test()]. Where `method = "auto"` sums only some tables, `exact`
#' is `FALSE`, and those tables have 0 `simulations` in `tests`.
#' @name gof_many
NULL

new_many <- function(raw, data, options, stacks) {
  messages <- ifelse(is.na(data$errors), raw$errors, data$errors)
  bad <- which(!is.na(messages))
  blank <- function(x) if (!is.null(x)) replace(x, bad, NA)
  measured <- lapply(name_measured(raw$tests, options), lapply, blank)
  overall <- lapply(raw$overall, blank)
  tests <- lapply(measured[options$statistics], function(x) as_frame(shown_fields(x, options)))
  exact <- options$method > 0 && !any(tests[[1]]$simulations > 0, na.rm = TRUE)
  common <- record(data, options, exact)
  result <- list(
    statistic = stats::setNames(tests[[1]]$statistic, data$tables),
    p.value = stats::setNames(tests[[1]]$p.value, data$tables),
    tests = tests,
    n = blank(raw$n),
    loglik = blank(raw$loglik),
    aic = blank(nan_as_na(raw$aic)),
    seeds = raw$seeds,
    errors = as_frame(list(index = bad, message = in_r_terms(as.character(messages[bad])))),
    names = data$tables,
    shape = if (length(data$shape) > 1) as.double(data$shape),
    exact = exact,
    conditional = raw$conditional,
    stop_after = options$stop_after
  )
  verdict <- if (options$verdict) {
    by_table <- function(x) stats::setNames(blank(x), data$tables)
    c(
      list(overall = many_overall(lapply(overall, by_table), measured, options$adjust)),
      effect_fields(lapply(raw$effects, by_table))
    )
  }
  warn_of_tables(result, which(raw$impossible > 0))
  doubtful <- sum(Reduce(`|`, lapply(measured, is_unreliable)))
  warn_of_levels(measured, overall, data$model, paste("on", plural(doubtful, "table")))
  structure(c(result, common, verdict, side_fields(options, stacks)), class = "gof_many")
}

many_overall <- function(overall, measured, adjust) {
  adjusted <- overall$p.value
  adjusted[] <- nan_as_na(.Call(c_adjust, list(
    pvalues = adjusted, adjustment = match(adjust %||% NA, adjustments, 0), fail = core_failure()
  )))
  c(
    pvalue_fields(overall, cbind),
    list(adjusted_pvalue = adjusted, adjust = adjust, statistics = covered_by_overall(measured))
  )
}

warn_of_tables <- function(result, impossible) {
  errors <- result$errors
  name <- function(at) if (is.null(result$names)) at else quote_text(result$names[at])
  if (nrow(errors) > 0) {
    warn(
      "No result for ", plural(nrow(errors), "bad table"), ", listed in `$errors`. Table ",
      name(errors$index[1]), ": ", errors$message[1]
    )
  }
  if (length(impossible) > 0) {
    warn(
      "A bin of probability 0 has a count, so chi2, g2 and nll are infinite, in table ",
      list_some(name(impossible)), ". gof_test() names the bin."
    )
  }
}

#' @export
as.data.frame.gof_many <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  check_format_version(x)
  fields <- c("statistic", "p.value", "stderr", "hits", "simulations")
  columns <- c(if (!is.null(x$names)) list(name = x$names), list(n = x$n))
  for (name in names(x$tests)) {
    columns[paste0(name, "_", fields)] <- x$tests[[name]][fields]
  }
  columns$seed <- x$seeds
  columns$error <- x$errors$message[match(seq_along(x$n), x$errors$index)]
  if (!is.null(x$overall)) {
    fields <- c("pvalue", "adjusted_pvalue", "stderr", "reliable")
    columns[paste0("overall_", fields)] <- x$overall[fields]
    columns[paste0(names(x$tests), "_reliable")] <- lapply(x$tests, `[[`, "reliable")
    columns <- lapply(c(columns, x[c("distance", "chance_distance")], x$effect_sizes), unname)
  }
  columns$loglik <- x$loglik
  columns$aic <- x$aic
  data.frame(columns, row.names = row.names, check.names = FALSE)
}

format_smallest <- function(p) {
  if (length(p) == 0) "" else if (min(p) < 1e-300) "< 1e-300" else sprintf("%.2g", min(p))
}

# Whether there is evidence against the model in each table.
is_rejected <- function(overall) {
  (overall$adjusted_pvalue <= 0.05 & overall$reliable) %in% TRUE
}

table_labels <- function(x, at) {
  if (is.null(x$names)) sprintf("table %d", at) else format_label(x$names[at])
}

many_verdict_lines <- function(x) {
  overall <- x$overall
  tested <- sum(!is.na(overall$pvalue))
  doubtful <- sum(is_unreliable(overall))
  off <- which(is_rejected(overall))
  worst <- utils::head(off[order(overall$pvalue[off])], 5)
  adjusted <- overall$adjusted_pvalue[worst]
  none <- overall$simulations[worst] > 0 & overall$interval[worst, 1] == 0
  shown <- paste0("= ", format_pvalue(adjusted), ifelse(none, " (no hits)", ""))
  least <- do.call(pmin, unname(lapply(x$tests, `[[`, "p.value")))
  weakened <- sum(overall$simulations == 0 & least <= 0.05 & overall$pvalue > 0.05, na.rm = TRUE)
  control <- switch(overall$adjust %||% "none",
    bh = "at a false discovery rate of 5%",
    holm = "with a 5% chance of any false rejection",
    none = "at the 5% level for each"
  )
  c(
    paste0(
      "There is evidence against the model in ",
      if (length(off) > 0) format_count(length(off)) else "none", " of ", plural(tested, "table"),
      ", ", control, if (length(off) > 0) ":" else "."
    ),
    sprintf(
      "  %s: %s P %s", table_labels(x, worst),
      if (is.null(overall$adjust)) "overall" else "adjusted",
      ifelse(adjusted < 1e-300, "< 1e-300", shown)
    ),
    more_line(length(off) - length(worst)),
    if (weakened > 0) {
      c(
        paste(
          "An exact overall P-value is a cautious bound, which allows for having tried several",
          "statistics: in", plural(weakened, "table"), "it is above 0.05 and the smallest P-value",
          "is not."
        ),
        one_statistic_line(x$model)
      )
    },
    if (doubtful > 0) {
      paste0("The test is unreliable on ", plural(doubtful, "table"), ", left out here.")
    },
    if (length(off) + doubtful < tested) {
      "Where there is none, that does not show that the model is right."
    }
  )
}

#' @export
format.gof_many <- function(x, ...) {
  check_format_version(x)
  tests <- c(x$tests, overall = if (!is.null(x$overall)) list(x$overall))
  doubtful <- vapply(tests, function(test) sum(is_unreliable(test)), 0)
  p_values <- lapply(tests, function(test) test$p.value[!is.na(test$p.value)])
  at_most <- function(level) format_count(vapply(p_values, function(p) sum(p <= level), 0))
  table <- format_table(Filter(length, list(
    "statistic" = format_statistic(names(tests)),
    "P <= 0.05" = at_most(0.05),
    "P <= 0.01" = at_most(0.01),
    "smallest P" = vapply(p_values, format_smallest, ""),
    "unreliable" = if (any(doubtful > 0)) format_count(doubtful)
  )))
  summed <- sum(x$tests[[1]]$simulations == 0, na.rm = TRUE)
  notes <- c(
    if (!x$exact && summed > 0) {
      paste0("Exact P-values for ", plural(summed, "table"), ". For the others:")
    },
    if (x$exact) "Exact P-values." else simulations_note(x, " each"),
    mid_p_line(x)
  )
  if (nrow(x$errors) > 0) {
    first <- utils::head(x$errors, 3)
    notes <- c(
      notes,
      paste0(plural(nrow(x$errors), "bad table"), ", listed in $errors:"),
      paste0("  ", table_labels(x, first$index), ": ", first$message)
    )
  }
  tables <- paste0(
    plural(length(x$n), "table"),
    if (!is.null(x$shape)) paste(" of", format_shape(x$shape)),
    if (x$conditional) ", tested conditionally"
  )
  verdict <- if (!is.null(x$overall)) many_verdict_lines(x)
  lead <- c(paste("Goodness of fit to", x$model), tables, side_line(x))
  join_blocks(lead, verdict, table, notes, note_lines(x))
}

#' @export
print.gof_many <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}
