# What every kind of result shares of the verdict.

# The statistics that the core measured, by name: those asked for, and then perhaps peak.
name_measured <- function(each, options) {
  stats::setNames(each, union(options$statistics, "peak")[seq_along(each)])
}

nan_as_na <- function(x) {
  replace(x, is.nan(x), NA)
}

# A statistic's fields as a result shows them.
shown_fields <- function(fields, options) {
  fields$level <- nan_as_na(fields$level)
  fields$reliable <- fields$reliable == 1
  fields[setdiff(names(fields), c("covered", if (!options$verdict) c("level", "reliable")))]
}

# A data frame with the rows of each statistic in turn.
stack_tests <- function(measured, options) {
  fields <- names(measured[[1]])
  columns <- lapply(fields, function(field) unlist(lapply(measured, `[[`, field), FALSE, FALSE))
  names <- rep(names(measured), each = length(columns[[1]]) / length(measured))
  frame <- c(list(name = names), shown_fields(stats::setNames(columns, fields), options))
  if (anyDuplicated(names)) as_frame(frame) else as_frame(frame, names)
}

# The statistics that the overall test covers anywhere.
covered_by_overall <- function(measured) {
  names(Filter(function(fields) any(fields$covered == 1, na.rm = TRUE), measured))
}

# A P-value under both of its names, with what goes with it.
pvalue_fields <- function(fields, join_interval = c) {
  list(
    pvalue = fields$p.value,
    p.value = fields$p.value,
    stderr = fields$stderr,
    interval = join_interval(fields$conf.low, fields$conf.high),
    hits = fields$hits,
    simulations = fields$simulations,
    reliable = fields$reliable == 1
  )
}

# The distance, its mean by chance, and those of the other effects that apply.
effect_fields <- function(effects) {
  effects <- stats::setNames(lapply(effects, nan_as_na), core_names("effects"))
  own <- c("distance", "chance_distance")
  others <- effects[setdiff(names(effects), own)]
  c(effects[own], list(effect_sizes = Filter(function(x) !all(is.na(x)), others)))
}

# FALSE too for a bad table, and for `size` tests without the verdict.
is_unreliable <- function(test, size = length(test$reliable)) {
  if (is.null(test$reliable)) logical(size) else test$reliable %in% 0
}

# Warns of those statistics in `measured` that fail the self-check.
warn_of_levels <- function(measured, overall, model, where = "here") {
  failed <- Filter(function(fields) any(is_unreliable(fields)), measured)
  if (length(failed) == 0) {
    return()
  }
  one <- length(failed) == 1
  least <- min(vapply(failed, function(fields) max(fields$level, na.rm = TRUE), 0))
  effect <- if (any(is_unreliable(overall))) {
    "so is the overall P-value"
  } else {
    paste("the overall P-value leaves", if (one) "it" else "them", "out")
  }
  remedy <- if (is.null(model$held)) {
    "merge bins, fit fewer parameters or collect more draws"
  } else {
    paste("test with `conditional = TRUE`, which holds", model$held, "fixed")
  }
  warn(
    list_all(format_statistic(names(failed))), if (one) " is" else " are", " unreliable ", where,
    ", and ", effect, ": with so much fitted to so few draws, a true model is rejected ",
    sprintf("about %.0f%%", 100 * min(least, 0.9)), " of the time or more at the 5% level. ",
    "For a test that holds its level, ", remedy, "."
  )
}
