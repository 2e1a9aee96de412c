#' Test many tables in one call
#'
#' Tests each row of `counts` with its own fit and its own stream of random numbers, sharing the
#' rows among the threads. A bad row gets `NA` and an entry in `errors`, and costs no other row its
#' result. With `stop_after`, little time goes to rows that plainly fit.
#'
#' @inheritParams gof_test
#' @param ... Must be empty. It makes the later arguments be named.
#' @param counts A matrix or a data frame with a row for each test, a list of tables, or an array
#'   of two-way tables whose *first* index is the test. Use [aperm()] on one that has it last.
#' @param statistics As in [gof_test()].
#' @return A list of class `gof_many`, with methods for `print()` and for `as.data.frame()`, which
#'   gives a row for each table.
#' \describe{
#'   \item{`statistic`, `p.value`}{Those of the first statistic, for each table.}
#'   \item{`tests`}{For each statistic, a data frame with a row for each table and the columns of
#'     [gof_test()]'s `tests`.}
#'   \item{`n`, `seeds`}{Each table's number of draws, and the seed with which [gof_test()] gives
#'     its result.}
#'   \item{`errors`}{A data frame of each bad table's `index` and `message`.}
#'   \item{`names`, `shape`}{The tables' names, if they had any, and the rows and columns of
#'     two-way tables.}
#' }
#' The other fields are as in [gof_test()].
#' @examples
#' loci <- rbind(mn = c(298, 489, 213), inbred = c(400, 200, 400))
#' result <- gof_test_many("hardy_weinberg", counts = loci, stop_after = 20, seed = 1)
#' result
#' p.adjust(result$p.value, "BH")
#' as.data.frame(result)[c("n", "rms_p.value", "g2_p.value")]
#' @export
gof_test_many <- function(model, ..., counts, statistics = c("rms", "g2", "chi2", "ft"),
                          simulations = 100000, seed = NULL, threads = NULL, progress = NULL,
                          conditional = FALSE, method = "simulate", stop_after = NULL,
                          executor = NULL) {
  name_the_data <- "Give the tables as `counts =`, and name the other arguments too."
  check_no_dots(name_the_data, ...)
  if (missing(counts)) {
    abort(name_the_data)
  }
  model <- as_model(model)
  options <- c(
    common_options(statistics, simulations, seed, threads),
    test_options(conditional, method, stop_after)
  )
  data <- arrange(read_many(counts, model), model)
  tables <- ncol(data$values)
  raw <- with_request(data, options, progress, executor, work = tables, function(request) {
    .Call(c_test_many, c(request, tables = tables))
  })
  result <- new_many(raw, data, options)
  warn_of_tables(result$errors, which(raw$impossible > 0))
  result
}

new_many <- function(raw, data, options) {
  messages <- ifelse(is.na(data$errors), raw$errors, data$errors)
  bad <- which(!is.na(messages))
  blank <- function(x) replace(x, bad, NA)
  tests <- lapply(raw$tests, function(fields) as_frame(lapply(fields, blank)))
  common <- record(data, options)
  result <- list(
    statistic = stats::setNames(tests[[1]]$statistic, data$tables),
    p.value = stats::setNames(tests[[1]]$p.value, data$tables),
    tests = stats::setNames(tests, options$statistics),
    n = blank(raw$n),
    seeds = raw$seeds,
    errors = as_frame(list(index = bad, message = in_r_terms(as.character(messages[bad])))),
    names = data$tables,
    shape = if (length(data$shape) == 2) as.double(data$shape),
    exact = common$simulations == 0,
    conditional = raw$conditional,
    stop_after = options$stop_after
  )
  structure(c(result, common), class = "gof_many")
}

warn_of_tables <- function(errors, impossible) {
  if (nrow(errors) > 0) {
    warn(
      "No result for ", plural(nrow(errors), "bad table"), ", listed in `$errors`. Table ",
      errors$index[1], ": ", errors$message[1]
    )
  }
  if (length(impossible) > 0) {
    warn(
      "A bin of probability 0 has a count, so chi2, g2 and nll are infinite, in table ",
      list_some(impossible), ". gof_test() names the bin."
    )
  }
}
