# Warnings of totals that are left in: those without a total's name or place, and any among named
# columns.

# Whether an entry is the sum of the others throughout, and too large to be so by chance.
is_sum <- function(at, data, axis) {
  entry <- total_and_sum(data, axis, at)
  all(entry$totals == entry$sums) && sum(entry$totals) >= 20 && entry$filled >= 3
}

# The last bin of a vector is meant as one if it has a value, or if the model has a place for it.
may_end_in_total <- function(data, model) {
  label <- data$labels[[1]][data$shape]
  last <- model[["high"]] %||% model[["trials"]]
  bins <- model[["bins"]] %||% if (!is.null(last)) last - family_low(model) + 1
  exempt <- c("listed", "digits", "genotypes", if (is.null(label)) "ranks")
  !data$by_name && !model$layout %in% exempt && !isTRUE(bins == data$shape) &&
    (is.null(label) || (is.na(parse_integers(label)$numbers) && !has_classes(label)))
}

# For each axis, the places of what may be totals.
suspected_totals <- function(data, model) {
  axes <- seq_along(data$shape)
  sums <- lapply(axes, function(axis) {
    size <- data$shape[axis]
    ends <- if (length(axes) > 1) c(1, size) else if (may_end_in_total(data, model)) size
    if (size > 2) Filter(function(at) is_sum(at, data, axis), ends)
  })
  if (data$by_name && sum(lengths(sums)) < 2) {
    return(lapply(axes, find_total, data = data, wrong_too = FALSE))
  }
  sums
}

# What is named a total and adds up, but is not where one is left out, nor among those `told` of.
doubt_counted_totals <- function(axis, told, data) {
  sizes <- rowSums(along_axis(data, axis))
  whole <- 2 * sizes == sum(sizes)
  running <- 2 * sizes == cumsum(sizes) & seq_along(sizes) > 2
  places <- setdiff(which(sizes > 0 & (whole | running)), told)
  labels <- data$labels[[axis]]
  for (at in places[has_name(labels[places], total_names)]) {
    warn(
      "In `counts`, ", quote_text(labels[at]), " is the sum of ",
      if (whole[at]) "the others" else "those before it",
      ", and is counted as a bin. If it is a total, leave it out of the data."
    )
  }
}

doubt_totals <- function(data, model) {
  if (length(data$shape) < 3 && min(data$shape) == 1) data <- as_vector(data)
  found <- suspected_totals(data, model)
  for (axis in which(lengths(data$labels) > 2)) doubt_counted_totals(axis, found[[axis]], data)
  places <- unlist(lapply(which(lengths(found) > 0), function(axis) {
    labels <- data$labels[[axis]][found[[axis]]]
    noun <- axis_nouns(length(found))[axis]
    paste(noun, if (is.null(labels)) found[[axis]] else quote_text(label_text(labels)))
  }))
  if (length(places) > 0) {
    warn(
      "In `counts`, ", paste(places, collapse = " and "),
      if (length(places) == 1) " equals" else " each equal", " the sum of the others, and ",
      "everything is counted. Leave out what is a total",
      if (data$by_name) {
        ", and drop its level if the labels are a factor"
      } else if (length(places) == 1) {
        ", or else name the columns with `data =`"
      },
      "."
    )
  }
}
