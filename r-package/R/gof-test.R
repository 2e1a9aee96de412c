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
#'
#' `rms` sees misfit in the large bins best and is blind to the small ones, so read `g2` beside
#' it. Choose before you look: the smallest of several P-values overstates the evidence.
#'
#' @param model A model such as [gof_poisson()]; its name, such as `"poisson"`, if it needs no
#'   argument; or probabilities.
#' @param ... Must be empty. It makes the later arguments be named, since a bare vector could be
#'   either counts or draws.
#' @param counts The number of draws in each bin: a vector, a table, a matrix or a data frame. See
#'   [gof_input].
#' @param draws In place of `counts`, one item for each observation: a vector, a factor, or two
#'   columns for a two-way table.
#' @param statistics Any of the names below and [gof_cressie_read()]. They share the simulations.
#' @param simulations How many data sets to draw.
#' @param seed A whole number from 0 to 2^53 - 1. By default one is drawn from R's generator, so
#'   [set.seed()] works. It is recorded in the result.
#' @param threads The most threads to use; by default `getOption("libgof.threads", 2)`.
#' @param progress By default a bar appears on long interactive runs. `TRUE` forces it and `FALSE`
#'   silences it. A function is called with `(done, total)`, where `total` is `NA` if unknown,
#'   about every 50 ms and at the end. It can stop the run with an error.
#' @param conditional Hold the margins, the allele counts or the pair totals fixed, as
#'   [fisher.test()] and [chisq.test()] do. It changes nothing for a fully specified model.
#' @param method `"exact"` sums the probabilities of the tables in place of simulating. It applies
#'   to fully specified models with finite support, and with `conditional = TRUE` to 2 x 2 tables
#'   and to two alleles.
#' @param stop_after End each statistic's run at this many hits, with Besag and Clifford's
#'   sequential P-value. `simulations` is then a cap.
#' @param executor A cluster from [parallel::makeCluster()] to run the simulations on. Each worker
#'   needs libgof, and uses one thread unless `threads` is given. The result is a local run's.
#'
#' @return A list of class `gof_result` and `htest`, with [methods][gof_result] to print it, plot it
#'   and make a data frame of it.
#' \describe{
#'   \item{`statistic`, `p.value`}{Those of the first statistic.}
#'   \item{`tests`}{A data frame with a named row for each statistic: `name`, `statistic`,
#'     `p.value`, `stderr`, the 95% Clopper-Pearson interval of the P-value as `conf.low` and
#'     `conf.high`, `hits`, and the `simulations` that it used.}
#'   \item{`parameters`, `fitted_parameters`, `estimate`}{The model's parameters as a list; the
#'     names of those that were fitted; and the values of the fitted ones that are single numbers.}
#'   \item{`observed`, `expected`, `residuals`, `contributions`}{For each bin: the count, the fitted
#'     count, Pearson's residual, and what the bin adds to the first statistic. A two-way table
#'     keeps its shape, and a ranked model's are by rank.}
#'   \item{`labels`}{The bins' labels, or a list of the rows' and the columns'. Bins that came
#'     without any are numbered from 1, and an unseen bin has `NA`.}
#'   \item{`order`}{For a ranked model, the input's bin at each rank.}
#'   \item{`model`, `layout`, `method`, `null_hypothesis`, `data.name`}{What was tested, as text.}
#'   \item{`n`, `simulations`, `exact`, `conditional`, `stop_after`, `seed`}{The number of draws,
#'     and the options.}
#'   \item{`stream_version`}{Releases with the same one give the same result for a seed.}
#'   \item{`format_version`}{The layout of this list. Later releases can read a saved result.}
#' }
#'
#' Errors have the class `libgof_error`, and warnings `libgof_warning`.
#' @seealso [gof_test_many()], [gof_power()]
#' @examples
#' # Mendel's peas
#' gof_test(c(9, 3, 3, 1) / 16, counts = c(315, 108, 101, 32), seed = 1)
#'
#' result <- gof_test("poisson", draws = discoveries, seed = 1)
#' result$parameters$mean
#' result$tests["g2", "p.value"]
#' plot(result)
#'
#' gof_test("uniform", counts = c(25, 12, 14, 22, 9, 18), statistics = "chi2", method = "exact")
#' @export
gof_test <- function(model, ..., counts = NULL, draws = NULL,
                     statistics = c("rms", "g2", "chi2", "ft"), simulations = 100000, seed = NULL,
                     threads = NULL, progress = NULL, conditional = FALSE, method = "simulate",
                     stop_after = NULL, executor = NULL) {
  name_the_data <- paste(
    "Give the data as either `counts =` (a number for each bin) or `draws =` (an item for each",
    "observation), and name the other arguments too."
  )
  check_no_dots(name_the_data, ...)
  if (is_absent(counts) == is_absent(draws)) {
    abort(name_the_data)
  }
  data_name <- name_of(if (is_absent(counts)) substitute(draws) else substitute(counts))
  model <- as_model(model)
  options <- c(
    common_options(statistics, simulations, seed, threads),
    test_options(conditional, method, stop_after)
  )
  data <- if (is_absent(counts)) {
    read_draws(draws, model)
  } else {
    check_counts(read_counts(counts, "counts", model))
  }
  warn_if_continuous(data, model)
  warn_of_gaps(data, model, options$statistics)
  data <- arrange(data, model)
  raw <- with_request(data, options, progress, executor, function(request) .Call(c_test, request))
  result <- new_result(raw, data, options, data_name)
  warn_of_impossible(result, raw$impossible + 1)
  result
}

# The start of the caller's expression, which under do.call() is the data itself.
name_of <- function(expression) {
  lines <- deparse(expression, width.cutoff = 60, nlines = 2)
  paste0(lines[1], if (length(lines) > 1) "...")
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
