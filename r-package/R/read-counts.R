# Reading a value for each bin from vectors, tables, matrices and data frames.

count_columns <- c("count", "counts", "n", "len", "size", "freq", "frequency", "proportion")
margin_labels <- "(?i)^\\s*(all|totals?|sum|grand total)\\s*$"

check_numeric <- function(x, name) {
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    abort(
      "`", name, "` must be numbers, not ", if (is.factor(x)) "a factor" else typeof(x), ".",
      if (name == "counts") " Pass one item for each observation as `draws =`."
    )
  }
}

check_column <- function(frame, column, name) {
  if (is_text(frame[[column]])) {
    abort(
      "`", name, "` has the column ", quote_text(names(frame)[column]), ", which is not numeric. ",
      "Put labels first and numbers last",
      if (name == "counts") ", or pass one item for each observation as `draws =`", "."
    )
  }
}

axis_names <- function(x) {
  names <- if (is.null(dim(x))) list(names(x)) else dimnames(x) %||% vector("list", length(dim(x)))
  lapply(names, read_names)
}

from_array <- function(x, name) {
  check_numeric(x, name)
  if (length(dim(x)) > 2) {
    abort(
      "`", name, "` must be a vector or a two-way table, not a ", format_shape(dim(x)), " array.",
      if (name == "counts") " gof_test_many() takes a stack of tables."
    )
  }
  check_bins(length(x), name)
  new_data(name, if (is.matrix(x)) t(x) else x, dim(x) %||% length(x), axis_names(x))
}

# Row names that are integers may be labels, as from read.csv(row.names = 1), or only the numbers of
# the rows that a subset kept. They are labels if no row number could be so, or the columns agree.
has_row_names <- function(frame) {
  rows <- attr(frame, "row.names")
  is.character(rows) || any(rows < 1) || setequal(rows, names(frame))
}

check_row_numbers <- function(frame, name) {
  rows <- attr(frame, "row.names")
  if (!has_row_names(frame) && any(rows != seq_along(rows))) {
    abort(
      "`", name, "` has the row names ", list_some(rows), ", which may be labels or only row ",
      "numbers. Pass the column by itself, or give the labels as a first column."
    )
  }
}

is_text <- function(column) {
  !is.numeric(column) && !all(is.na(column))
}

# Where a factor labels an axis, its levels give the order.
in_level_order <- function(data, axis, column) {
  if (!is.factor(column)) {
    return(data)
  }
  take(data, axis, order(match(data$labels[[axis]], read_names(levels(column)))))
}

# A row for each cell: its row's label, its column's, and its value.
from_long_frame <- function(frame, name) {
  check_column(frame, 3, name)
  cells <- lapply(frame[1:2], read_labels)
  labels <- lapply(cells, unique)
  at <- Map(match, cells, labels)
  positions <- (at[[1]] - 1) * length(labels[[2]]) + at[[2]]
  if (twice <- anyDuplicated(positions)) {
    cell <- vapply(cells, function(x) quote_text(label_text(x[twice])), "")
    abort("`", name, "` has the cell ", cell[1], ", ", cell[2], " twice. Give each cell once.")
  }
  data <- gather(new_data(name, frame[[3]], nrow(frame)), positions, lengths(labels, FALSE), labels)
  data$found <- c(FALSE, FALSE)
  in_level_order(in_level_order(data, 1, frame[[1]]), 2, frame[[2]])
}

# A matrix of the numeric columns. A first column of text, or else the row names, label its rows.
frame_matrix <- function(frame, name) {
  labelled <- ncol(frame) > 1 && is_text(frame[[1]])
  rows <- if (labelled) as.character(frame[[1]]) else if (has_row_names(frame)) row.names(frame)
  kept <- setdiff(seq_along(frame), if (labelled) 1)
  for (column in kept) check_column(frame, column, name)
  columns <- as.list(frame)[kept]
  values <- unlist(lapply(columns, as.double), use.names = FALSE)
  if (length(values) != nrow(frame) * length(columns)) {
    abort("`", name, "` has a matrix for a column. Pass that matrix, or spread it over columns.")
  }
  # A data frame that was given no names has V1, V2, ... or X1, X2, ...
  filler <- identical(sub("^[VX]", "V", names(columns)), paste0("V", seq_along(columns)))
  labels <- list(rows, if (!filler) names(columns))
  matrix(as.double(values), nrow(frame), length(columns), dimnames = labels)
}

# One column of values; labels and values; two columns of labels and values; or a table.
frame_form <- function(frame, two_way) {
  last_is_count <- tolower(names(frame)[ncol(frame)]) %in% count_columns
  labels_last <- ncol(frame) > 1 && (last_is_count || is_text(frame[[ncol(frame) - 1]]))
  # A single row of two numbers is two bins, since one bin alone is no test.
  bare <- !two_way && !has_row_names(frame) && nrow(frame) > 1
  if (ncol(frame) == 2 && (labels_last || bare)) {
    "labelled"
  } else if (ncol(frame) == 3 && labels_last) {
    "long"
  } else {
    "wide"
  }
}

from_frame <- function(frame, name, two_way) {
  form <- frame_form(frame, two_way)
  if (form == "long") {
    return(from_long_frame(frame, name))
  }
  if (form == "labelled") {
    check_column(frame, 2, name)
    data <- new_data(name, frame[[2]], nrow(frame), list(read_labels(frame[[1]])))
  } else {
    if (ncol(frame) == 1) check_row_numbers(frame, name)
    values <- frame_matrix(frame, name)
    data <- from_array(if (ncol(frame) == 1) values[, 1] else values, name)
  }
  in_level_order(data, 1, frame[[1]])
}

# `two_way` settles whether two numeric columns are a table, or labels and values.
read_values <- function(x, name, two_way = FALSE) {
  if (inherits(x, "ftable")) {
    x <- as.table(x)
  } else if (is.list(x) && !is.data.frame(x) && all(lengths(x) == 1)) {
    x <- unlist(x)
  }
  if (length(x) == 0 || NROW(x) == 0) {
    abort("`", name, "` is empty. Give a value for each bin.")
  }
  if (is.data.frame(x)) from_frame(x, name, two_way) else from_array(x, name)
}

# The values with one axis of the table down the rows.
along_axis <- function(data, axis) {
  values <- array(data$values, c(rev(data$shape), ncol(data$values)))
  first <- length(data$shape) + 1 - axis
  matrix(aperm(values, c(first, seq_along(dim(values))[-first])), data$shape[axis])
}

without_missing_labels <- function(data, axis) {
  missing <- is.na(data$labels[[axis]])
  if (!any(missing)) {
    return(data)
  }
  dropped <- sum(along_axis(data, axis)[missing, ], na.rm = TRUE)
  if (dropped > 0) {
    warn("Dropped ", plural(dropped, "draw"), " with a missing label from `", data$name, "`.")
  }
  take(data, axis, which(!missing))
}

# Drops a last row or column that is both named as a total and equal to one, as from addmargins().
without_margin <- function(data, axis) {
  last <- data$shape[axis]
  label <- data$labels[[axis]][last]
  if (last < 3 || !grepl(margin_labels, label, perl = TRUE, useBytes = TRUE)) {
    return(data)
  }
  values <- along_axis(data, axis)
  if (!isTRUE(all(colSums(values[-last, , drop = FALSE]) == values[last, ]))) {
    return(data)
  }
  warn("Left ", quote_text(label), " out of `", data$name, "`: it is the total of the others.")
  take(data, axis, seq_len(last - 1))
}

tidy_labels <- function(data) {
  for (axis in which(lengths(data$labels) > 0)) {
    data <- without_margin(without_missing_labels(data, axis), axis)
    check_distinct(data$labels[[axis]], data$name)
  }
  data
}

read_counts <- function(x, name, model) {
  tidy_labels(read_values(x, name, model$layout %in% c("table", "square", "genotypes", "any")))
}
