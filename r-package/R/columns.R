# Finding the columns of `data =` that an argument names.

# A table has a line for each cell, with its count under "Freq", as in xtabs().
data_columns <- function(data) {
  if (inherits(data, c("table", "ftable"))) {
    data <- as.data.frame(data)
  } else if (is.matrix(data) && !is.null(colnames(data))) {
    data <- matrix_columns(data)
  }
  refuse_fitted_model(data, "data")
  if (!is.list(data) || length(names(data)) == 0) {
    abort(
      "`data` must be a data frame or a named list of columns, not ", describe_value(data), ". ",
      "Pass a vector as `counts =` or `draws =`, without `data`."
    )
  }
  stats::setNames(lapply(seq_along(data), function(j) .subset2(data, j)), names(data))
}

matrix_columns <- function(x) {
  x <- plain(x)
  stats::setNames(lapply(seq_len(ncol(x)), function(j) unname(x[, j])), colnames(x))
}

columns_named <- function(names, data, argument) {
  for (name in names) {
    found <- sum(names(data) == name, na.rm = TRUE)
    if (found > 1) {
      abort("`data` has ", found, " columns named ", quote_text(name), ". Rename all but one.")
    }
    if (found == 0) {
      near <- if (!is.na(name)) suggest(name, names(data)) else ""
      abort(
        "`", argument, "` names the column ", quote_text(name), ", which `data` lacks.",
        if (nzchar(near)) near else paste0(" It has ", list_some(quote_text(names(data)), 10), ".")
      )
    }
  }
  data[match(names, names(data))]
}

is_call_to <- function(expression, functions) {
  is.call(expression) && is.symbol(expression[[1]]) && as.character(expression[[1]]) %in% functions
}

# A bare name is a column, unless it is also a variable that names another, as in a loop.
check_not_masked <- function(name, data, env, argument) {
  held <- tryCatch(get0(name, env), error = function(error) NULL)
  if (is.character(held) && length(held) %in% seq_along(data) && all(held %in% names(data)) &&
    !identical(unname(held), name)) {
    abort(
      "`", argument, " = ", name, "` could be the column ", quote_text(name), " or what the ",
      "variable holds, ", list_some(quote_text(held)), ". Quote the column, or rename the variable."
    )
  }
}

# The columns that an expression stands for: names, bare or quoted; c() or cbind() of several; a
# range such as yes:no; or values computed from columns. `value` is its value outside the data.
select_columns <- function(expression, data, env, argument, value = eval(expression, env)) {
  is_column <- function(x) is.symbol(x) && as.character(x) %in% names(data)
  if (is_column(expression)) {
    check_not_masked(as.character(expression), data, env, argument)
    return(columns_named(as.character(expression), data, argument))
  }
  computed <- any(all.vars(expression) %in% names(data)) && !is_call_to(expression, "~")
  if (computed && is_call_to(expression, c("c", "cbind", "list"))) {
    return(select_each(as.list(expression)[-1], select_columns, data, env, argument))
  }
  if (is_call_to(expression, ":") && is_column(expression[[2]]) && is_column(expression[[3]])) {
    ends <- match(as.character(expression)[2:3], names(data))
    return(data[ends[1]:ends[2]])
  }
  found <- if (computed) {
    evaluated(computed_value(expression, data, env, value), expression, data, argument)
  } else {
    evaluated(value, expression, data, argument)
  }
  as_selection(found, expression, computed, data, argument)
}

# Names that came through a wrapper's dots, as in settings$count, are found only by `value`.
computed_value <- function(expression, data, env, value) {
  tryCatch(eval(expression, data, env), error = function(error) {
    names <- tryCatch(value, error = function(other) NULL)
    if (is.character(names) && all(names %in% names(data))) names else stop(error)
  })
}

as_selection <- function(value, expression, computed, data, argument) {
  if (is_absent(value) || inherits(value, "formula")) {
    return(if (!is_absent(value)) value)
  }
  # Labels and groups may also come from outside, as row.names(data) does.
  outside <- argument %in% c("labels", "by") && NROW(value) > 2 &&
    !(is.character(value) && any(value %in% names(data)))
  is_lines <- (computed || outside) && NROW(value) == NROW(data[[1]])
  if (is.character(value) && !is_lines) {
    columns_named(value, data, argument)
  } else if (computed || is_lines) {
    as_columns(value, name_of(expression))
  } else {
    abort(
      "With `data =`, `", argument, "` must name its columns, not be ", describe_value(value),
      ". It has ", list_some(quote_text(names(data)), 10), "."
    )
  }
}

# A part that is given a name, as in c(old = x), takes it.
select_each <- function(parts, select, ...) {
  do.call(c, unname(Map(function(part, name) {
    columns <- select(part, ...)
    if (nzchar(name) && length(columns) == 1) stats::setNames(columns, name) else columns
  }, parts, names(parts) %||% character(length(parts)))))
}

evaluated <- function(value, expression, data, argument) {
  value <- tryCatch(value, error = identity)
  # A misspelt column is not found, or is found to be a function such as `sample`.
  if (is.symbol(expression) && (inherits(value, "error") || is.function(value)) && length(data)) {
    columns_named(as.character(expression), data, argument)
  }
  if (inherits(value, "error")) {
    abort("`", argument, "` has ", name_of(expression), ", which fails: ", conditionMessage(value))
  }
  value
}

# A vector, a matrix or a list as a named list of columns.
as_columns <- function(x, name) {
  columns <- if (is.matrix(x)) matrix_columns(x) else if (is_plain_list(x)) as.list(x) else list(x)
  if (is.null(names(columns))) {
    names(columns) <- if (length(columns) == 1) name else paste(name, seq_along(columns))
  }
  columns
}

# The columns on each side of a formula. A dot stands for every column that is not otherwise used.
formula_columns <- function(formula, data, argument, used) {
  used <- c(used, all.vars(formula))
  side <- function(term) {
    if (is_call_to(term, c("+", "cbind", "("))) {
      select_each(as.list(term)[-1], side)
    } else if (identical(term, quote(.))) {
      data[!names(data) %in% used]
    } else if (is_call_to(term, c("*", ":", "|", "-", "/", "^")) || is.numeric(term)) {
      abort(
        "`", argument, "` has the term ", name_of(term), ". Join columns with +, wrap arithmetic ",
        "in I(), and give gof_test_many() the groups as `by =` to test each. For one test within ",
        "strata, join their column with + too, and name it in gof_independence(given = ...)."
      )
    } else if (is.character(term) || (is.symbol(term) && as.character(term) %in% names(data))) {
      columns_named(as.character(term), data, argument)
    } else {
      value <- evaluated(eval(term, data, environment(formula)), term, data, argument)
      as_columns(value, name_of(term))
    }
  }
  sides <- lapply(as.list(formula)[-1], side)
  list(left = if (length(sides) == 2) sides[[1]], right = sides[[length(sides)]])
}
