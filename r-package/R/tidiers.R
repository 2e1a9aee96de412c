# Methods for broom's generics. R registers them when the package generics is loaded.

# A tibble is a data frame with two more classes, so this needs no other package.
as_tidy <- function(columns) {
  frame <- as_frame(lapply(Filter(length, as.list(columns)), unname))
  structure(frame, class = c("tbl_df", "tbl", "data.frame"))
}

# nolint start: object_name_linter.
#' Tidy a result with broom
#'
#' For one test, `tidy()` is that of any `htest`. `glance()` adds the verdict and the likelihood to
#' that row, and `augment()` has a row for each bin. For other results, `tidy()` gives the rows of
#' `as.data.frame()`.
#'
#' @param x A result.
#' @param conf.int `TRUE` gives a row for each fitted parameter instead, with its 95% interval; or
#'   for the odds ratio of a conditional 2 x 2 test.
#' @param ... Ignored.
#' @return A tibble. In `glance()`, `statistic` and `p.value` are the first statistic's, and
#'   `overall_pvalue` is the one to report. `augment()` has each bin's labels, `.observed`,
#'   `.expected` and `.resid`, and from the verdict the band as `.lower` and `.upper`,
#'   `.deviance.resid`, a two-way table's `.std.resid`, and `.p.value`.
#' @examplesIf requireNamespace("broom", quietly = TRUE)
#' result <- gof_test("poisson", counts = yeast, seed = 1)
#' broom::glance(result)
#' broom::augment(result)
#' @name gof_tidiers
#' @exportS3Method generics::glance
glance.gof_result <- function(x, ...) {
  check_format_version(x)
  estimates <- as.list(x$estimate)
  numbers <- if (length(estimates) == 1) "" else seq_along(estimates)
  names(estimates) <- sprintf("estimate%s", numbers)
  overall <- as.list(x$overall[c("pvalue", "stderr", "reliable")])
  names(overall) <- sprintf("overall_%s", names(overall))
  as_tidy(c(
    estimates, x[c("statistic", "p.value")],
    list(conf.low = x[["conf.int"]][1], conf.high = x[["conf.int"]][2], method = x$method), overall,
    list(distance = x$distance, chance_distance = x$chance_distance), x$effect_sizes,
    list(logLik = x$loglik, AIC = x$aic, tail_size = x$tail_size, nobs = x$n)
  ))
}

#' @rdname gof_tidiers
#' @exportS3Method generics::augment
augment.gof_result <- function(x, ...) {
  check_format_version(x)
  customary <- c(
    observed = ".observed", expected = ".expected", lowest = ".lower", highest = ".upper",
    residual = ".resid", deviance_residual = ".deviance.resid", adjusted_residual = ".std.resid",
    p.value = ".p.value"
  )
  bins <- bins_frame(x)
  known <- names(bins) %in% names(customary)
  names(bins)[known] <- customary[names(bins)[known]]
  as_tidy(bins)
}

#' @rdname gof_tidiers
#' @exportS3Method generics::tidy
tidy.gof_result <- function(x, conf.int = FALSE, ...) {
  if (!check_flag(conf.int, "conf.int")) {
    return(NextMethod())
  }
  ends <- confint(x)
  as_tidy(list(
    term = rownames(ends), estimate = x$estimate[rownames(ends)],
    conf.low = ends[, 1], conf.high = ends[, 2]
  ))
}

#' @rdname gof_tidiers
#' @exportS3Method generics::tidy
tidy.gof_many <- function(x, ...) {
  as_tidy(as.data.frame(x))
}

#' @exportS3Method generics::tidy
tidy.gof_power <- tidy.gof_many

#' @exportS3Method generics::tidy
tidy.gof_comparison <- tidy.gof_many

#' @exportS3Method generics::tidy
tidy.gof_sample_size <- tidy.gof_many
# nolint end
