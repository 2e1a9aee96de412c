# R's usual ways to ask a fitted model, for the result of one test.

#' @rdname gof_result
#' @export
as.data.frame.gof_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  check_format_version(x)
  data.frame(x$tests[c("name", "statistic", "p.value", "stderr", "hits")], row.names = row.names)
}

#' @rdname gof_result
#' @importFrom stats coef confint fitted logLik nobs residuals
#' @export
fitted.gof_result <- function(object, ...) {
  check_format_version(object)
  object$expected
}

#' @rdname gof_result
#' @export
coef.gof_result <- function(object, ...) {
  check_format_version(object)
  unlist(object$parameters[object$fitted_parameters]) %||% numeric()
}

#' @rdname gof_result
#' @export
residuals.gof_result <- function(object, type = "pearson", ...) {
  check_format_version(object)
  type <- check_choice(type, "type", c("pearson", "deviance", "adjusted"))
  two_way <- length(dim(object$observed)) == 2 && !startsWith(object$model, "gof_margins")
  if (type == "adjusted" && !two_way) {
    abort(
      "Adjusted residuals are for two-way tables, and not for gof_margins(). Use ",
      "`type = \"pearson\"` or `\"deviance\"`."
    )
  }
  object[[if (type == "pearson") "residuals" else paste0(type, "_residuals")]] %||%
    abort("This result has no ", type, " residuals. Run the test with `verdict = TRUE`.")
}

#' @rdname gof_result
#' @export
nobs.gof_result <- function(object, ...) {
  check_format_version(object)
  object$tail_size %||% object$n
}

#' @rdname gof_result
#' @export
logLik.gof_result <- function(object, ...) {
  check_format_version(object)
  loglik <- object$loglik %||%
    abort("This result was saved without its likelihood. Run the test again.")
  df <- round(object$aic / 2 + loglik)
  structure(loglik, df = df, nobs = nobs(object), class = "logLik")
}

#' @rdname gof_result
#' @export
confint.gof_result <- function(object, parm = NULL, level = 0.95, ...) {
  check_format_version(object)
  if (check_number(level, "level") != 0.95) {
    abort("A result keeps only its 95% intervals. Leave `level` out.")
  }
  odds <- object[["conf.int"]]
  intervals <- (if (!is.null(odds)) list("odds ratio" = odds)) %||% object$parameter_intervals %||%
    abort("This result has no intervals. Run the test with `verdict = TRUE`.")
  chosen <- if (is.null(parm)) intervals else intervals[parm]
  if (any(lengths(chosen) == 0)) {
    abort("`parm` must be among the fitted numbers: ", toString(names(intervals)), ".")
  }
  side <- if (!is.null(odds)) object[["alternative"]]
  ends <- paste(switch(side %||% "both", greater = c(5, 100), less = c(0, 95), c(2.5, 97.5)), "%")
  matrix(as.double(unlist(chosen)), ncol = 2, byrow = TRUE, dimnames = list(names(chosen), ends))
}

# A row for each bin, a table's by rows, with its labels and all that is known of it.
bins_frame <- function(x) {
  labels <- if (x$layout == "table") {
    places <- cell_places(seq_along(x$observed), dim(x$observed))
    titles <- sub("^(\\d+).*", "axis\\1", axis_nouns(length(places)))
    stats::setNames(Map(`[`, x$labels, places), titles)
  } else {
    list(bin = x$labels, rank = if (x$layout == "ranks") seq_along(x$labels))
  }
  values <- list(
    observed = x$observed, expected = x$expected, lowest = x$band$lowest, highest = x$band$highest,
    residual = x$residuals, deviance_residual = x$deviance_residuals,
    adjusted_residual = x$adjusted_residuals, p.value = x$bin_pvalues
  )
  as_frame(lapply(Filter(length, c(labels, values)), by_rows))
}

#' @rdname gof_result
#' @export
summary.gof_result <- function(object, ...) {
  check_format_version(object)
  parts <- list(result = object, tests = measured_tests(object), bins = bins_frame(object))
  structure(parts, class = "summary.gof_result")
}

# Prints the result, and then its bins: all of them, or the 50 that are furthest off.
#' @export
print.summary.gof_result <- function(x, ...) {
  sizes <- abs(x$bins[["deviance_residual"]] %||% x$bins$residual)
  at <- sort(utils::head(order(-sizes), 50))
  bins <- x$bins[at, ]
  columns <- list(
    bin = result_bin_labels(x$result, at),
    observed = format_count(bins$observed),
    expected = format_number(bins$expected, 4),
    residual = format_number(bins$residual, 3)
  )
  if (!is.null(x$result$band)) {
    columns$band <- paste(format_count(bins$lowest), "to", format_count(bins$highest))
    columns[[marked_name("P-value", !x$result$peak$reliable)]] <- format_pvalue(bins$p.value)
  }
  more <- more_line(length(sizes) - length(at))
  writeLines(join_blocks(format(x$result), c(format_table(columns), more)))
  invisible(x)
}
