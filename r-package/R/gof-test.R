#' Test whether data fits a model
#'
#' Fits the model by maximum likelihood, draws data sets from the fit, and refits each of them.
#' The P-value is (hits + 1) / (simulations + 1), where a hit is a simulation whose statistic is at
#' least the observed one.
#'
#' The same data, model, seed and number of simulations give the same result for any number of
#' threads, on any machine, and in libgof for Python and C.
#'
#' @section Statistics:
#' With observed counts O, expected counts E, n draws and m bins:
#'
#' | Name | Value |
#' |---|---|
#' | `rms` | `sqrt(sum((O - E)^2) / m) / n`, the root-mean-square |
#' | `g2` | `2 * sum(O * log(O / E))`, the likelihood ratio |
#' | `chi2` | `sum((O - E)^2 / E)`, Pearson's |
#' | `ft` | `4 * sum((sqrt(O) - sqrt(E))^2)`, Freeman and Tukey's |
#' | `nll` | minus the log of the table's probability, which is the order of Fisher's test |
#' | `ks` | the largest gap between the cumulative fractions; not for tables or genotypes |
#' | `peak` | the largest deviance residual, in absolute value |
#'
#' `rms` sees misfit in the large bins best and is blind to the small ones, which `g2` sees.
#' The smallest of several P-values overstates the evidence, so report the overall P-value, which
#' allows for the choice. It covers the statistics given, and by default the first four and `peak`.
#'
#' @param model A model such as [gof_poisson()]; its name, such as `"poisson"`, if it needs no
#'   argument; or probabilities.
#' @param ... Must be empty. It makes the later arguments be named, since a bare vector could be
#'   either counts or draws.
#' @param data A data frame, a list of columns or a table. The next four arguments then name its
#'   columns, bare or quoted, and nothing is guessed. [gof_input] has all the forms.
#' @param counts The number of draws in each bin: a vector, a table, a matrix or a data frame; or a
#'   formula such as `Freq ~ Hair + Eye`, as in [xtabs()].
#' @param draws In place of `counts`, one item for each observation: a vector, a factor, or two
#'   columns for a two-way table.
#' @param labels The columns that say which bin each line of `counts` belongs to.
#' @param samples In place of `counts`, for [gof_homogeneity()]: a list of samples of draws, of any
#'   lengths, or a formula such as `answer ~ group`.
#' @param statistics Any of the names below and [gof_cressie_read()]. They share the simulations.
#'   [gof_tail()] has `ks` alone by default.
#' @param simulations How many data sets to draw.
#' @param seed A whole number from 0 to 2^53 - 1. By default one is drawn from R's generator, so
#'   [set.seed()] works. It is recorded in the result.
#' @param threads The most threads to use; by default `getOption("libgof.threads", 2)`.
#' @param progress By default a bar appears on long interactive runs. `TRUE` forces it and `FALSE`
#'   silences it. A function is called with `(done, total)` about every 50 ms and at the end, and
#'   can stop the run with an error. `total` is `NA` while it is unknown, as when an exact sum is
#'   being sized.
#' @param conditional Hold the margins, the allele counts or the pair totals fixed, as
#'   [fisher.test()] and [chisq.test()] do. It changes nothing for a fully specified model.
#' @param method `"exact"` sums the probabilities of the tables in place of simulating. It applies
#'   to fully specified models with finite support, and with `conditional = TRUE` to two-way tables,
#'   strata and genotypes. `"auto"` does so where that is quick, and otherwise simulates; the
#'   result's `exact` says which.
#' @param alternative `"greater"` or `"less"` tests the one statistic `score`. `"greater"` is too
#'   many in the first of two bins, a rising trend in a table, too few heterozygotes, more above the
#'   diagonal than below it, or too much spread for a family. The result says which, by your labels.
#' @param mid_p Count half of the tables that tie with the data.
#' @param stop_after End each statistic's run at this many hits, with Besag and Clifford's
#'   sequential P-value. `simulations` is then a cap.
#' @param executor A cluster from [parallel::makeCluster()] to run the simulations on. Each worker
#'   needs libgof, and uses one thread unless `threads` is given. The result is a local run's.
#' @param verdict `FALSE` leaves out the overall P-value, the self-check, the bins' P-values and the
#'   size of the misfit, and is a little faster.
#'
#' @return A [gof_result]. Its `notes` say how the input was read, and repeat every warning.
#'
#' Errors have the class `libgof_error`, and warnings `libgof_warning`.
#' @seealso [gof_test_many()], [gof_compare()], [gof_power()]
#' @examples
#' # Mendel's peas
#' gof_test(c(9, 3, 3, 1) / 16, counts = c(315, 108, 101, 32), seed = 1)
#'
#' result <- gof_test("poisson", draws = discoveries, seed = 1)
#' result$parameters$mean
#' result$tests["g2", "p.value"]
#' plot(result)
#'
#' gof_test("poisson", data = warpbreaks, draws = breaks, seed = 1)
#' gof_test("independence", data = HairEyeColor, counts = Freq ~ Hair + Eye, seed = 1)
#'
#' gof_test("uniform", counts = c(25, 12, 14, 22, 9, 18), statistics = "chi2", method = "exact")
gof_test <- function(model, ..., data = NULL, counts = NULL, draws = NULL, labels = NULL,
                     samples = NULL, statistics = c("rms", "g2", "chi2", "ft"),
                     simulations = 100000, seed = NULL, threads = NULL, progress = NULL,
                     conditional = FALSE, method = "simulate", stop_after = NULL, executor = NULL,
                     verdict = TRUE, alternative = "two.sided", mid_p = FALSE) {
  if ("by" %in% names(substitute(list(...)))) {
    abort("`by` makes a test for each group, so it is an argument of gof_test_many().")
  }
  caller <- parent.frame()
  refuse_fitted_model(model, "model")
  check_no_dots(name_the_data, ...)
  with_notes({
    input <- read_arguments(environment(), caller, c("counts", "draws", "samples", "labels"))
    model <- as_model(model)
    options <- c(
      common_options(statistics, simulations, seed, threads),
      test_options(conditional, method, stop_after, alternative, mid_p),
      verdict_options(verdict, missing(statistics))
    )
    options <- with_model_defaults(options, model)
    check_input(input, model)
    table <- read_table(input, model, options)
    raw <- with_request(table, options, progress, executor, function(request) {
      .Call(c_test, request)
    })
    new_result(raw, table, options, input$title)
  })
}

# The start of the caller's expression, which under do.call() is the data itself.
name_of <- function(expression) {
  lines <- deparse(expression, width.cutoff = 60, nlines = 2)
  paste0(lines[1], if (length(lines) > 1) "...")
}
