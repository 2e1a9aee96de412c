# Printing and tabulating the results of gof_power() and gof_sample_size().

power_note <- function(x) {
  runs <- plural(x$simulations, "simulation")
  sprintf("%s, %s calibration, seed %.0f.", runs, x$calibration, x$seed)
}

power_columns <- function(tests) {
  stats::setNames(format_with_error(tests$power, tests$stderr), c("power", "std. error"))
}

#' @export
format.gof_power <- function(x, ...) {
  check_format_version(x)
  names <- format_statistic(x$tests$name)
  if (length(x$n) == 1) {
    lead <- sprintf("alpha = %g, n = %s", x$alpha, format_count(x$n))
    columns <- c(list(statistic = names), power_columns(x$tests))
  } else {
    worst <- max(x$tests$stderr)
    lead <- sprintf("alpha = %g; standard errors are at most %.2g", x$alpha, worst)
    powers <- format_with_error(x$tests$power, worst)$value
    by_statistic <- split(powers, factor(x$tests$name, unique(x$tests$name)))
    names(by_statistic) <- format_statistic(names(by_statistic))
    columns <- c(list(n = format_count(x$n)), by_statistic)
  }
  join_blocks(c(paste("Power of a test of", x$model), lead), format_table(columns), power_note(x))
}

format_needed <- function(x) {
  ifelse(x$tests$reached, format_count(x$tests$n), paste(">", format_count(x$max_n)))
}

#' @export
format.gof_sample_size <- function(x, ...) {
  check_format_version(x)
  names <- format_statistic(x$tests$name)
  short <- paste(names[!x$tests$reached], collapse = ", ")
  join_blocks(
    c(
      paste("Sample size for a test of", x$model),
      sprintf("alpha = %g, target power = %g", x$alpha, x$target_power)
    ),
    format_table(c(list(statistic = names, n = format_needed(x)), power_columns(x$tests))),
    c(power_note(x), if (nzchar(short)) paste0("The target was not reached for ", short, "."))
  )
}

#' @export
print.gof_power <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

#' @export
print.gof_sample_size <- print.gof_power

#' @export
as.data.frame.gof_power <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  check_format_version(x)
  data.frame(x$tests, row.names = row.names)
}

#' @export
as.data.frame.gof_sample_size <- as.data.frame.gof_power
