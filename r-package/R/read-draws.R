# Tallying raw observations.

as_column <- function(draws) {
  if (inherits(draws, "table")) {
    abort("`draws` must have one item for each observation. Pass a table as `counts =`.")
  }
  if (length(dim(draws)) > 1) {
    if (prod(dim(draws)[-1]) != 1) {
      abort(
        "`draws` is ", format_shape(dim(draws)), ", but this model takes one column. ",
        "Pick the column to test, or pass a table as `counts =`."
      )
    }
    draws <- if (is.data.frame(draws)) draws[[1]] else as.vector(draws)
  }
  if (!is.atomic(draws) || is.complex(draws) || is.raw(draws)) {
    abort(
      "`draws` must be a vector of numbers or labels, or a factor, not ", describe_value(draws), "."
    )
  }
  # Numbers with a class, such as 64-bit integers, know their own values.
  if (is.numeric(draws) && is.object(draws)) as.double(draws) else draws
}

# Two columns of equal length, or NULL if `draws` has another form.
as_two_columns <- function(draws) {
  if (is.matrix(draws) && ncol(draws) == 2 && !inherits(draws, "table")) {
    draws <- stats::setNames(list(draws[, 1], draws[, 2]), colnames(draws))
  }
  if (!is.list(draws) || length(draws) != 2) {
    return(NULL)
  }
  columns <- lapply(draws, as_column)
  if (length(columns[[1]]) != length(columns[[2]])) {
    abort(
      "`draws` has columns of ", format_count(length(columns[[1]])), " and ",
      format_count(length(columns[[2]])), " items. Give both for each observation."
    )
  }
  columns
}

# The counts of 0, 1, 2, ..., or NULL if the column has anything else that is not missing.
count_small_integers <- function(column) {
  if (is.numeric(column)) .Call(c_tally_integers, column)
}

# A column's labels in bin order, and each item's position among them, which is NA if missing.
encode <- function(column) {
  if (is.factor(column)) {
    present <- which(!is.na(levels(column)))
    codes <- as.integer(column)
    if (length(present) < nlevels(column)) codes <- match(codes, present)
    return(list(labels = read_names(levels(column)[present]), codes = codes, found = FALSE))
  }
  counts <- count_small_integers(column)
  if (!is.null(counts)) {
    codes <- cumsum(counts > 0)[column + 1L]
    return(list(labels = which(counts > 0) - 1, codes = codes, found = TRUE))
  }
  # Looking values up in a small table is far quicker than hashing them all, so the distinct
  # values are first taken from the leading items, and then from those that these miss.
  distinct <- unique(column[seq_len(min(length(column), 1e4))])
  codes <- match(column, distinct)
  if (anyNA(codes)) {
    missed <- which(is.na(codes))
    others <- unique(column[missed])
    codes[missed] <- length(distinct) + match(column[missed], others)
    distinct <- c(distinct, others)
  }
  labels <- read_labels(distinct)
  sorted <- order_labels(distinct)
  sorted <- unique(labels[sorted[!is.na(distinct[sorted])]])
  list(labels = sorted, codes = match(labels, sorted)[codes], found = TRUE)
}

# The count of each label of a column, leaving out what is missing.
count_distinct <- function(column) {
  counts <- count_small_integers(column)
  if (!is.null(counts)) {
    seen <- which(counts > 0)
    return(new_data("draws", counts[seen], length(seen), list(seen - 1), found = TRUE))
  }
  items <- encode(column)
  bins <- length(items$labels)
  new_data("draws", tabulate(items$codes, bins), bins, list(items$labels), items$found)
}

cross_tally <- function(columns) {
  down <- encode(columns[[1]])
  across <- encode(columns[[2]])
  labels <- stats::setNames(list(down$labels, across$labels), names(columns))
  shape <- lengths(labels, use.names = FALSE)
  check_bins(prod(shape), "draws")
  counts <- tabulate((down$codes - 1L) * shape[2] + across$codes, prod(shape))
  new_data("draws", counts, shape, labels, c(down$found, across$found))
}

# Finishes a tally of `draws` observations, of which those not counted were missing.
account_for <- function(data, draws) {
  counted <- sum(data$values)
  if (counted == 0) {
    abort("`draws` ", if (draws > 0) "are all missing" else "is empty", ". A test needs a draw.")
  }
  if (counted < draws) {
    warn("Dropped ", plural(draws - counted, "missing value"), " from `draws`.")
  }
  data
}

tally <- function(draws) {
  column <- as_column(draws)
  account_for(count_distinct(column), length(column))
}

tally_pairs <- function(draws) {
  columns <- as_two_columns(draws)
  if (is.null(columns)) {
    abort(
      "`draws` must be pairs for this model: two columns of a data frame or a matrix, or a list ",
      "of two vectors. Pass a table as `counts =`."
    )
  }
  account_for(cross_tally(columns), length(columns[[1]]))
}

tally_digits <- function(draws, digits) {
  numbers <- as_column(draws)
  if (!is.numeric(numbers)) {
    text <- as.character(numbers)
    numbers <- suppressWarnings(as.double(text))
    if (any(bad <- is.na(numbers) & !is.na(text))) {
      abort("`draws` has ", quote_text(text[bad][1]), ", but Benford's law needs numbers.")
    }
  }
  counts <- .Call(c_tally_digits, as.double(numbers), digits)
  zeros <- 0
  if (sum(counts) < length(numbers)) {
    if (any(is.infinite(numbers))) {
      abort("`draws` has an infinite value, which has no leading digit. Leave it out.")
    }
    zeros <- sum(numbers == 0, na.rm = TRUE)
  }
  if (zeros > 0 && sum(counts) == 0) {
    abort("`draws` has no number with a leading digit. A test needs one that is not 0.")
  }
  if (zeros > 0) {
    warn("Dropped ", plural(zeros, "zero"), " from `draws`, since 0 has no leading digit.")
  }
  account_for(new_data("draws", counts, length(counts)), length(numbers) - zeros)
}

read_draws <- function(draws, model) {
  switch(model$layout,
    table = ,
    square = tally_pairs(draws),
    genotypes = tally_genotypes(draws),
    digits = tally_digits(draws, model$digits),
    any = if (is.null(as_two_columns(draws))) tally(draws) else tally_pairs(draws),
    tally(draws)
  )
}
