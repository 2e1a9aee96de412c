# The true distribution of a power calculation, given as probabilities or as a model.

# `n` is the most draws that a data set will have.
read_actual <- function(actual, model, n) {
  data <- if (inherits(actual, "gof_model") || (is.character(actual) && length(actual) == 1)) {
    from_model(as_model(actual), n)
  } else {
    read_counts(actual, "actual", model)
  }
  arrange(check_probabilities(data), model)
}

# At least `bins` of a model's probabilities, as the expected counts of one draw.
core_probabilities <- function(model, bins) {
  request <- list(
    model = model, values = c(numeric(bins - 1), 1), rows = 1, columns = bins,
    options = list(fit_only = TRUE), fail = core_failure()
  )
  .Call(c_test, request)$expected
}

# An unbounded family is followed until the chance that any of n draws goes further is 2^-54.
family_probabilities <- function(family, n) {
  p <- core_probabilities(family, 1)
  if (!is.null(family[["high"]]) || family$kind == "binomial") {
    return(p)
  }
  while (length(p) < max_bins) {
    p <- core_probabilities(family, max(64, 2 * length(p)))
    if (sum(p) > 1 - 1e-6 && n * sum(p[-seq_len(length(p) / 2)]) < 2^-55) {
      return(p[seq_len(sum(n * cumsum(rev(p)) >= 2^-54))])
    }
  }
  abort("`actual` has mass beyond the limit of 2^25 bins. Give it a `high`.", class = "limit")
}

is_specified <- function(model) {
  needed <- switch(model$kind,
    fixed = ,
    benford = character(),
    uniform = "bins",
    log_linear = "theta",
    model[["parameters"]] %||% "data"
  )
  all(lengths(model[needed]) > 0)
}

from_model <- function(actual, n) {
  if (!is_specified(actual)) {
    abort(
      "`actual` must be one distribution, but ", format(actual), " depends on data. ",
      "Give all of its parameters, or pass probabilities."
    )
  }
  labels <- actual[["labels"]]
  if (actual$layout == "integers") {
    p <- family_probabilities(actual, n)
    labels <- integer_labels(family_low(actual), length(p), actual$pool_tail)
  } else if (actual$kind == "benford") {
    first <- 10^(actual$digits - 1)
    p <- core_probabilities(actual, 9 * first)
    labels <- integer_labels(first, 9 * first)
  } else {
    p <- actual[["p"]] %||% core_probabilities(actual, actual[["size"]] %||% actual$bins)
  }
  new_data("actual", p, length(p), list(labels))
}
