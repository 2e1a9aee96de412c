# The result of one test: a plain list with no model, function or pointer in it, so that it can be
# saved and read by any later release.

# The fields that every kind of result has.
record <- function(data, options) {
  list(
    model = format(data$model),
    simulations = if (identical(options[["method"]], 1)) 0 else options$simulations,
    seed = options$seed,
    stream_version = stream_version(),
    format_version = format_version
  )
}

# data.frame() would take longer than a small test does.
as_frame <- function(columns, row_names = .set_row_names(length(columns[[1]]))) {
  structure(columns, class = "data.frame", row.names = row_names)
}

null_hypothesis <- function(model, fitted, conditional) {
  if (conditional) {
    paste0("the model, with ", model$held, " held fixed")
  } else if (fitted || model$always_fitted) {
    "the model at its fitted parameters"
  } else {
    "the model as given"
  }
}

# The parameters by name. The entries of a vector are named after what they belong to.
read_parameters <- function(raw, data, labels) {
  entries <- list(
    rows = data$labels[[1]],
    columns = data$labels[[length(data$labels)]],
    alleles = data$alleles %||% data$labels[[1]],
    groups = data$model[["group_names"]],
    head = labels[[1]]
  )
  values <- lapply(raw, function(one) {
    known <- if (one$vector) entries[[one$name]][seq_along(one$values)]
    stats::setNames(one$values, label_text(known))
  })
  stats::setNames(values, vapply(raw, `[[`, "", "name"))
}

per_bin <- function(values, labels) {
  if (length(labels) == 2) {
    matrix(values, length(labels[[1]]), byrow = TRUE, dimnames = labels)
  } else {
    stats::setNames(values, labels[[1]])
  }
}

new_result <- function(raw, data, options, data_name) {
  labels <- result_labels(data, length(raw$observed))
  order <- if (!is.null(raw$order)) raw$order + 1
  if (!is.null(order)) {
    labels <- list(labels[[1]][order])
  }
  parameters <- read_parameters(raw$parameters, data, labels)
  fitted <- vapply(raw$parameters, `[[`, NA, "fitted")
  single <- !vapply(raw$parameters, `[[`, NA, "vector")
  common <- record(data, options)
  result <- c(
    list(
      statistic = stats::setNames(raw$tests$statistic[1], options$statistics[1]),
      p.value = raw$tests$p.value[1],
      # Readers of an htest ask for `$parameter`, which would otherwise match `parameters`.
      parameter = NULL,
      estimate = unlist(parameters[fitted & single]),
      method = paste("Goodness of fit to", common$model),
      data.name = data_name,
      null_hypothesis = null_hypothesis(data$model, any(fitted), raw$conditional),
      tests = as_frame(c(list(name = options$statistics), raw$tests), options$statistics),
      parameters = parameters,
      fitted_parameters = names(parameters)[fitted],
      layout = if (length(labels) == 2) "table" else result_layout(data$model),
      labels = if (length(labels) == 2) labels else labels[[1]],
      order = order
    ),
    lapply(raw[c("observed", "expected", "residuals", "contributions")], per_bin, labels),
    list(
      n = raw$n,
      exact = common$simulations == 0,
      conditional = raw$conditional,
      stop_after = options$stop_after
    ),
    common
  )
  structure(result, class = c("gof_result", "htest"))
}

result_layout <- function(model) {
  if (model$layout %in% c("integers", "ranks", "genotypes")) model$layout else "bins"
}

#' Print, plot and tabulate the result of a test
#'
#' The printed result gives each P-value to the first digit of its standard error, and the bins
#' that add most to the first statistic. The plot has observed against expected counts above their
#' residuals; rank against count on log scales for a ranked model; or a heat map of the residuals
#' for a two-way table or genotypes.
#'
#' @param x,object A result of [gof_test()].
#' @param main The title, by default the model and the first P-value.
#' @param row.names,optional As in [as.data.frame()].
#' @param ... For `plot()`, graphical parameters for [par()], such as `cex`. Otherwise ignored.
#' @return `as.data.frame()` gives a row for each statistic, with the columns `name`, `statistic`,
#'   `p.value`, `stderr` and `hits`. `format()` gives the printed lines, `fitted()` the expected
#'   counts, and `residuals()` Pearson's residuals. `print()` and `plot()` return `x`, invisibly.
#' @examples
#' result <- gof_test("hardy_weinberg", counts = rhesus, seed = 1)
#' result
#' as.data.frame(result)
#' plot(result)
#' @name gof_result
NULL

#' @rdname gof_result
#' @export
as.data.frame.gof_result <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  check_format_version(x)
  data.frame(x$tests[c("name", "statistic", "p.value", "stderr", "hits")], row.names = row.names)
}

#' @rdname gof_result
#' @importFrom stats fitted
#' @export
fitted.gof_result <- function(object, ...) {
  check_format_version(object)
  object$expected
}
