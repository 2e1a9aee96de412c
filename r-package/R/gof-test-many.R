#' Test many tables in one call
#'
#' Tests each group, row or column with its own fit and its own stream of random numbers, sharing
#' them among the threads. A bad table gets `NA` and an entry in `errors`, and costs no other its
#' result. With `stop_after`, little time goes to tables that plainly fit.
#'
#' | Call | A test for each |
#' |---|---|
#' | `data = d, draws = seen, by = site` | group |
#' | `data = d, counts = Freq ~ Hair + Eye, by = Sex` | group |
#' | `data = d, counts = c(AA, AB, BB), labels = snp` | line |
#' | `counts = tables` | row of a matrix or a data frame, or entry of a list |
#' | `draws = values` | column of a matrix or a data frame, or entry of a list |
#' | `samples = list(old, new)`, for `"homogeneity"` | column of these data frames |
#'
#' Groups share their bins, so a label that one of them lacks counts 0 there; genotypes and ranks
#' are the exception. Each column or entry of `draws` and of `samples` has bins of its own.
#'
#' @inheritParams gof_test
#' @param ... Must be empty. It makes the later arguments be named.
#' @param data A data frame, a list of columns or a table, whose columns the next five arguments
#'   name. See [gof_input].
#' @param counts The tables, as above; or an array of two-way tables whose *first* index is the
#'   test.
#' @param draws,samples The observations, as above.
#' @param labels The columns that label the lines of `counts`, or of `draws` with `each = "row"`.
#' @param by One or more columns whose values make the groups. These are in the order of a factor's
#'   levels, or else sorted. Lines with a missing group are dropped with a warning.
#' @param each `"row"` or `"column"`: what is one test in a matrix or a data frame. By default it is
#'   a row of `counts` and a column of `draws`.
#' @param statistics As in [gof_test()].
#' @param adjust How the overall P-values allow for the number of tests: `"bh"` for Benjamini and
#'   Hochberg's method, which controls the false discovery rate; `"holm"`, which controls the chance
#'   of any false rejection; or `NULL`.
#' @return A [gof_many]. Its `notes` say how the input was read, and repeat every warning.
#' @examples
#' loci <- rbind(mn = c(298, 489, 213), inbred = c(400, 200, 400))
#' result <- gof_test_many("hardy_weinberg", counts = loci, stop_after = 20, seed = 1)
#' result
#' as.data.frame(result)[c("n", "rms_p.value", "g2_p.value")]
#'
#' gof_test_many("poisson", data = InsectSprays, draws = count, by = spray, seed = 1)
#'
#' dosages <- data.frame(rs1 = c(0, 1, 1, 2, 0, 1), rs2 = c(2, 2, 0, 0, 2, 0))
#' gof_test_many("hardy_weinberg", draws = dosages, seed = 1)
gof_test_many <- function(model, ..., data = NULL, counts = NULL, draws = NULL, labels = NULL,
                          samples = NULL, by = NULL, each = NULL,
                          statistics = c("rms", "g2", "chi2", "ft"), simulations = 100000,
                          seed = NULL, threads = NULL, progress = NULL, conditional = FALSE,
                          method = "simulate", stop_after = NULL, executor = NULL, verdict = TRUE,
                          adjust = "bh", alternative = "two.sided", mid_p = FALSE) {
  caller <- parent.frame()
  refuse_fitted_model(model, "model")
  check_no_dots(name_the_data, ...)
  with_notes({
    input <- read_arguments(environment(), caller, c("counts", "draws", "samples", "labels", "by"))
    each <- if (!is_absent(each)) check_choice(each, "each", c("row", "column"))
    model <- as_model(model)
    options <- c(
      common_options(statistics, simulations, seed, threads),
      test_options(conditional, method, stop_after, alternative, mid_p),
      verdict_options(verdict, missing(statistics), adjust)
    )
    options <- with_model_defaults(options, model)
    check_input(input, model)
    batch <- read_batch(input, model, options, each)
    raw <- run_batch(batch, options, progress, executor)
    new_many(raw, summarise_batch(batch, model), options, batch$stacks)
  })
}

# A table's seed follows from its place, so each stack is run with empty tables in the others'.
run_batch <- function(batch, options, progress, executor) {
  tables <- length(batch$errors)
  with_request(batch$stacks[[1]], options, progress, executor, work = tables, function(request) {
    report <- request$options$progress
    raw <- NULL
    done <- 0
    for (stack in batch$stacks) {
      if (length(stack$at) < tables) {
        request$values <- empty_stack(nrow(stack$values), tables)
        request$values[, stack$at] <- stack$values
      }
      request$model <- core_model(stack$model)
      request[c("rows", "columns")] <- stack[c("rows", "columns")]
      if (length(batch$stacks) > 1 && !is.null(report)) {
        request$options$progress <- function(part, whole) {
          report(done + floor(length(stack$at) * part / whole), tables)
        }
      }
      found <- .Call(c_test_many, c(request, tables = tables))
      found$errors <- with_cells_named(found$errors, stack)
      raw <- merge_tables(raw, found, stack$at, tables)
      done <- done + length(stack$at)
    }
    raw
  })
}

# Takes the entries at `at` from each of `new`'s vectors that has one for each table.
merge_tables <- function(old, new, at, tables) {
  if (is.null(old)) {
    new
  } else if (is.list(old)) {
    replace(old, seq_along(old), Map(merge_tables, old, new, list(at), tables))
  } else if (length(old) == tables && length(new) == tables) {
    replace(old, at, new[at])
  } else {
    old
  }
}

# What a result records of a batch. The model and the shape are those of the data if it has but one.
summarise_batch <- function(batch, model) {
  data <- if (length(batch$stacks) == 1) batch$stacks[[1]] else list(model = model)
  data[c("tables", "errors")] <- batch[c("tables", "errors")]
  data
}
