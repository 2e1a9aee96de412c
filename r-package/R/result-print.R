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
  bins <- plural(length(x$observed), "bin")
  if (x$layout == "table") {
    bins <- paste0(bins, " (", format_shape(dim(x$observed)), ")")
  }
  lead <- c(
    x$method,
    paste(plural(x$n, "draw"), "in", bins),
    fitted_line(x),
    paste("Null hypothesis:", x$null_hypothesis)
  )
  join_blocks(lead, statistics_table(x), run_notes(x), misfit_table(x))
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

# With no hits, a run shows only that P is below its resolution. An exact P may underflow.
format_p_values <- function(tests) {
  text <- format_with_error(tests$p.value, tests$stderr)
  text$value[tests$p.value < 1e-300] <- "< 1e-300"
  none <- tests$simulations > 0 & tests$hits == 0
  text$value[none] <- sprintf("< %.2g", 1 / tests$simulations[none])
  text$stderr[none] <- ""
  text
}

statistics_table <- function(x) {
  p_values <- format_p_values(x$tests)
  columns <- list(
    "statistic" = format_statistic(x$tests$name),
    "value" = format_number(x$tests$statistic, 5),
    "P-value" = p_values$value,
    "std. error" = p_values$stderr,
    "simulations" = format_count(x$tests$simulations)
  )
  format_table(columns[seq_len(if (x$exact) 3 else if (is.null(x$stop_after)) 4 else 5)])
}

simulations_note <- function(x, suffix = "") {
  runs <- paste0(plural(x$simulations, "simulation"), suffix)
  if (!is.null(x$stop_after)) {
    runs <- paste0("At most ", runs, ", stopping after ", plural(x$stop_after, "hit"))
  }
  sprintf("%s, seed %.0f.", runs, x$seed)
}

run_notes <- function(x) {
  if (x$exact) {
    return("Exact P-values, with no simulation.")
  }
  none <- format_statistic(x$tests$name[x$tests$hits == 0])
  c(simulations_note(x), if (length(none)) {
    paste0(
      "No hits for ", paste(none, collapse = ", "),
      ": P is below this run's resolution; more simulations would measure it."
    )
  })
}

# Bins are numbered by rows, as in the core.
by_rows <- function(values) {
  c(if (is.matrix(values)) t(values) else values, use.names = FALSE)
}

result_bin_labels <- function(x, bins) {
  if (x$layout == "table") {
    at <- arrayInd(bins, rev(dim(x$observed)))
    rows <- format_label(x$labels[[1]][at[, 2]], 20)
    return(paste0(rows, ", ", format_label(x$labels[[2]][at[, 1]], 20)))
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
