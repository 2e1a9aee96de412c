# Data on its way to the core is a list of:
#   name    the argument that it came from, for messages
#   values  a matrix with a column for each table, which holds the table by rows
#   shape   the length of a vector, or the size of each axis of a table
#   labels  for each axis: text, numbers or NULL; the list has the axes' names, if any
#   found   for each axis: whether its labels were found in draws, and so are in sorted order
#   errors  only for many tables: what is wrong with each, or NA
#   by_name whether the caller said which column is what, so that nothing is guessed

new_data <- function(name, values, shape, labels = vector("list", length(shape)),
                     found = logical(length(shape))) {
  check_bins(prod(shape), name)
  values <- as.double(values)
  dim(values) <- c(prod(shape), length(values) / max(prod(shape), 1))
  list(name = name, values = values, shape = shape, labels = labels, found = found, by_name = FALSE)
}

check_bins <- function(bins, name) {
  if (bins > max_bins) {
    abort(
      "`", name, "` needs ", format_count(bins), " bins, past the limit of 2^25 = ",
      format_count(max_bins), ". Merge some bins.",
      class = "limit"
    )
  }
}

empty_stack <- function(bins, tables) {
  if (bins * tables > 2^30) {
    abort(
      "The batch needs ", plural(tables, "table"), " of ", plural(bins, "bin"), ", past the limit ",
      "of 2^30 counts. Check for a stray value, merge some bins, or test fewer tables at once.",
      class = "limit"
    )
  }
  matrix(0, bins, tables)
}

# Adds each bin into the one at its position in a new shape. NA leaves a bin out.
gather <- function(data, positions, shape, labels) {
  check_bins(prod(shape), data$name)
  kept <- !is.na(positions)
  values <- data$values[kept, , drop = FALSE]
  positions <- positions[kept]
  if (anyDuplicated(positions)) {
    values <- rowsum(values, positions, reorder = FALSE)
    positions <- unique(positions)
  }
  data$values <- empty_stack(prod(shape), ncol(values))
  data$values[positions, ] <- values
  data$shape <- shape
  data$labels <- labels
  data
}

# The positions in a table, by rows, of the cells that have these places on its axes.
cell_numbers <- function(places, shape) {
  cells <- places[[1]]
  for (axis in seq_along(shape)[-1]) cells <- (cells - 1L) * shape[axis] + places[[axis]]
  cells
}

# The same for every combination of the places.
cell_positions <- function(places, shape) {
  cells <- places[[1]]
  for (axis in seq_along(shape)[-1]) {
    cells <- rep((cells - 1) * shape[axis], each = length(places[[axis]])) + places[[axis]]
  }
  cells
}

# The opposite of cell_numbers().
cell_places <- function(cells, shape) {
  at <- arrayInd(cells, rev(shape))
  lapply(rev(seq_along(shape)), function(column) at[, column])
}

# What an entry of each axis is called.
axis_nouns <- function(ways) {
  axes <- seq_len(ways)
  endings <- c("st", "nd", "rd", "st", "nd", "th")[match(axes, c(21:23, 31:32), 6)]
  later <- paste0(axes, endings, "-axis level")[axes > 3]
  if (ways == 1) "bin" else c("row", "column", "layer", later)[axes]
}

# Keeps the entries of one axis that are at `indices`, in that order.
take <- function(data, axis, indices) {
  positions <- lapply(data$shape, seq_len)
  positions[[axis]] <- match(positions[[axis]], indices)
  shape <- replace(data$shape, axis, length(indices))
  labels <- replace(data$labels, axis, list(data$labels[[axis]][indices]))
  gather(data, cell_positions(positions, shape), shape, labels)
}

is_occupied <- function(data) {
  rowSums(data$values) > 0
}

# Refuses tables for what they hold in certain bins. `faulty` marks bins, which must then be empty,
# or is a matrix that marks values; `complain(bin, table)` says what is wrong. One table gets an
# error. Among many, the table is emptied and its fault recorded, and the others go on.
reject <- function(data, faulty, complain, class = "invalid") {
  if (!any(faulty)) {
    return(data)
  }
  at <- which(if (is.matrix(faulty)) faulty else faulty & data$values != 0, arr.ind = TRUE)
  at <- at[!duplicated(at[, 2]), , drop = FALSE]
  for (i in seq_len(nrow(at))) {
    message <- complain(at[i, 1], at[i, 2])
    if (is.null(data$errors)) abort(message, class = class)
    data$errors[at[i, 2]] <- message
  }
  data$values[, at[, 2]] <- 0
  data
}

# The labels of a bin, quoted, or NULL.
bin_label <- function(data, bin) {
  if (bin > prod(data$shape) || any(vapply(data$labels, is.null, NA))) {
    return(NULL)
  }
  at <- rev(arrayInd(bin, rev(data$shape)))
  paste(quote_text(unlist(Map(function(x, i) label_text(x[i]), data$labels, at))), collapse = ", ")
}

# As in 'bin 3 ("c")' or "row 2, column 1".
bin_name <- function(data, bin) {
  at <- rev(arrayInd(bin, rev(data$shape)))
  label <- bin_label(data, bin)
  place <- paste(axis_nouns(length(at)), at, collapse = ", ")
  paste0(place, if (!is.null(label)) paste0(" (", label, ")"))
}

count_complaint <- function(value, total) {
  shown <- format(value, digits = 16)
  if (is.na(value)) {
    paste0("is missing (", shown, "). Write 0 for an empty bin.")
  } else if (value < 0) {
    paste0("is ", shown, ", but a count cannot be negative.", or_draws("counts"))
  } else if (value > max_count) {
    paste0("is ", shown, ", past the limit of 2^53 - 1 draws.")
  } else if (isTRUE(abs(total - 1) < 0.01 || abs(total - 100) < 0.1)) {
    paste0(
      "is ", shown, ", not a whole number, and the sum is ", format_number(total),
      ". Give the counts themselves, since fractions and percentages lose the sample size."
    )
  } else {
    paste0(
      "is ", shown, ", not a whole number. Give the number of draws in each bin.",
      or_draws("counts")
    )
  }
}

not_counts <- function(x) {
  is.na(x) | x < 0 | x > max_count | x != floor(x)
}

check_counts <- function(data) {
  x <- data$values
  checked <- reject(data, not_counts(x), function(bin, table) {
    complaint <- count_complaint(x[bin, table], sum(x[, table]))
    paste0("In `", data$name, "`, ", bin_name(data, bin), " ", complaint)
  })
  if (is.null(data$errors) && sum(x) == 0) {
    abort("`", data$name, "` are all zero: every bin is empty, and a test needs a draw.")
  }
  checked
}

check_probabilities <- function(data) {
  reject(data, !is.finite(data$values) | data$values < 0, function(bin, table) {
    paste0(
      "In `", data$name, "`, ", bin_name(data, bin), " is ", data$values[bin],
      ", but must be finite and not negative."
    )
  })
}
