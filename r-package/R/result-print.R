#' @rdname gof_result
#' @export
print.gof_result <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

#' @rdname gof_result
#' @export
format.gof_result <- function(x, ...) {
  check_format_version(x)
  verdict <- verdict_lines(x)
  lead <- if (is.null(verdict)) {
    c(x$method, side_line(x), problem_lines(x))
  } else {
    join_blocks(c(x$method, side_line(x)), verdict, problem_lines(x))
  }
  tests <- shown_tests(x)
  join_blocks(lead, statistics_table(x, tests), run_lines(x, tests), misfit_table(x), note_lines(x))
}

problem_lines <- function(x) {
  bins <- plural(length(x$observed), "bin")
  if (x$layout == "table") {
    bins <- paste0(bins, " (", format_shape(dim(x$observed)), ")")
  }
  listed <- !is.null(x$survival)
  distinct <- plural(length(x$observed), "distinct value")
  c(
    paste0(
      plural(x$n, "draw"), if (listed) paste(", with", distinct) else paste(" in", bins),
      if (!is.null(x$tail_size)) " in the tail"
    ),
    if (is.null(x$overall)) tail_lines(x),
    fitted_line(x),
    interval_line(x$parameter_intervals),
    odds_line(x$odds_ratio, x$odds_ratio_interval),
    sprintf("The fit is a limit: %s.", x$limit),
    paste("Null hypothesis:", x$null_hypothesis),
    if (isTRUE(x$beyond_expected > 0) && listed) {
      paste(
        "The values that were not observed count as empty: they expect",
        format_number(x$beyond_expected, 3), "draws in all."
      )
    } else if (isTRUE(x$beyond_expected > 0)) {
      sprintf(
        "The bins past %s, the last value observed, count as empty: they expect %s draws in all.",
        result_bin_labels(x, length(x$observed)), format_number(x$beyond_expected, 2)
      )
    },
    if (isTRUE(x$ranks_from_data)) {
      paste0(
        "The ranking assumes that there are no categories beyond these ", bins,
        "; give bins to count unseen ones."
      )
    }
  )
}

fitted_line <- function(x) {
  fitted <- Filter(length, x$parameters[x$fitted_parameters])
  show <- function(name, value) {
    if (name %in% names(x$estimate)) {
      return(format_number(value))
    }
    more <- if (length(value) > 6) paste("...", format_count(length(value)), "in all")
    paste0("[", paste(c(sprintf("%.4g", utils::head(value, 6)), more), collapse = ", "), "]")
  }
  if (length(fitted)) {
    paste("Fitted:", paste(names(fitted), "=", Map(show, names(fitted), fitted), collapse = ", "))
  }
}

interval_line <- function(intervals) {
  if (length(intervals) > 0) {
    ends <- vapply(intervals, function(ends) paste(format_number(ends, 4), collapse = " to "), "")
    paste0("95% interval", if (length(ends) > 1) "s", ": ", toString(paste(names(ends), ends)))
  }
}

odds_line <- function(ratio, ends) {
  if (isTRUE(ratio >= 0)) {
    shown <- format_number(c(ratio, ends), 4)
    sprintf(
      "Conditional odds ratio: %s, with an exact 95%% interval of %s to %s",
      shown[1], shown[2], shown[3]
    )
  }
}

# The statistics asked for, peak if the overall test covers it or it has a fault, and that test.
shown_tests <- function(x) {
  tests <- measured_tests(x)
  wanted <- c(x$tests$name, x$overall$statistics, "overall")
  tests[tests$name %in% wanted | is_unreliable(tests, nrow(tests)), ]
}

statistics_table <- function(x, tests) {
  p_values <- format_with_error(tests$p.value, tests$stderr)
  bound <- p_bound(tests)
  columns <- list(
    "statistic" = format_statistic(tests$name),
    "value" = ifelse(tests$name == "overall", "", format_number(tests$statistic, 5)),
    "P-value" = ifelse(is.na(bound), p_values$value, bound),
    "std. error" = if (!x$exact) ifelse(is.na(bound), p_values$stderr, ""),
    "simulations" = if (!is.null(x$stop_after)) format_count(tests$simulations),
    "level" = if (!all(is.na(tests$level))) sub("NA", "", sprintf("%.2f", tests$level))
  )
  format_table(c(Filter(length, columns), unreliable_column(is_unreliable(tests))))
}

simulations_note <- function(x, suffix = "") {
  runs <- paste0(plural(x$simulations, "simulation"), suffix)
  if (!is.null(x$stop_after)) {
    runs <- paste0("At most ", runs, ", stopping after ", plural(x$stop_after, "hit"))
  }
  sprintf("%s, seed %.0f.", runs, x$seed)
}

run_lines <- function(x, tests) {
  none <- tests$name[tests$simulations > 0 & tests$hits == 0 & tests$name != "overall"]
  covered <- format_statistic(x$overall$statistics)
  c(
    if (x$exact) "Exact P-values." else simulations_note(x),
    mid_p_line(x),
    if (length(none) > 0) {
      paste0(
        "No hits for ", paste(format_statistic(none), collapse = ", "),
        ": the bound is the upper end of a 95% interval."
      )
    },
    if (!all(is.na(tests$level))) {
      "Level: how often the statistic rejects a true model like this one at 5%."
    },
    if (length(covered) > 1 && x$exact) {
      sprintf(
        "The overall P-value is the smallest of %s, times %d (Bonferroni).",
        list_all(covered), length(covered)
      )
    } else if (length(covered) > 1) {
      paste0("The overall P-value allows for having tried ", list_all(covered), ".")
    },
    if (x$exact && isTRUE(x$bin_simulations > 0)) {
      paste("The bins and chance are judged by", format_count(x$bin_simulations), "simulations.")
    }
  )
}

# Bins are numbered by rows, as in the core.
by_rows <- function(values) {
  c(if (length(dim(values)) > 1) aperm(values) else values, use.names = FALSE)
}

result_bin_labels <- function(x, bins) {
  if (x$layout == "table") {
    places <- cell_places(bins, dim(x$observed))
    labels <- unname(Map(`[`, x$labels, places))
    numbered <- Reduce(`&`, Map(`==`, labels, places)) %in% TRUE
    parts <- Map(function(label, noun) {
      paste0(ifelse(numbered, paste0(noun, " "), ""), format_label(label, 20))
    }, labels, axis_nouns(length(places)))
    return(do.call(paste, c(parts, sep = ", ")))
  }
  paste0(format_label(x$labels[bins]), if (x$layout == "ranks") sprintf(" (rank %.0f)", bins))
}

misfit_table <- function(x) {
  terms <- abs(by_rows(x$contributions))
  residuals <- by_rows(x$residuals)
  worst <- utils::head(order(-terms), 3)
  worst <- worst[terms[worst] > 0 & abs(residuals[worst]) > 1e-6]
  if (length(worst) == 0) {
    return(NULL)
  }
  columns <- list(
    result_bin_labels(x, worst),
    observed = format_count(by_rows(x$observed)[worst]),
    expected = format_number(by_rows(x$expected)[worst], 4),
    residual = format_number(residuals[worst], 3)
  )
  names(columns)[1] <- paste0("largest misfit (", format_statistic(x$tests$name[1]), ")")
  format_table(columns)
}
