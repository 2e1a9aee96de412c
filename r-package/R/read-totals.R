# Rows and columns of totals, as from addmargins(), which are checked and then left out.

total_labels <- "(?i)^\\s*(totals?|sum|grand total)\\s*$"
# "All" is also an answer in a survey, so its name alone does not make it a total.
perhaps_total_labels <- "(?i)^\\s*(all|totals?|sum|grand total)\\s*$"
# Sums of probabilities are rounded. Counts that differ do so by at least 1.
total_tolerance <- 1e-6
keep_as_bin <- "If it is a bin, such as a word, rename it or pass the counts without names."

# `totals` and `sums` have a column for each table.
reject_wrong_totals <- function(data, label, totals, sums) {
  # Stacking gives totals of 0 to a table that came without any.
  given <- colSums(totals != 0, na.rm = TRUE) > 0
  wrong <- abs(totals - sums) > total_tolerance & rep(given, each = nrow(totals))
  reject(data, wrong & !is.na(wrong), function(line, table) {
    paste0(
      "`", data$name, "` has ", format_number(totals[line, table], 15), " under ",
      quote_text(label), ", but the others add up to ", format_number(sums[line, table], 15),
      ". Correct it or leave it out. ", keep_as_bin
    )
  })
}

without_total <- function(data, axis) {
  labels <- data$labels[[axis]]
  last <- length(labels)
  # One sum that comes out right may be chance, so only the last entry can rest on it.
  places <- if (length(data$values) == last) last else last:1
  is_named <- function(at, pattern) grepl(pattern, labels[at], perl = TRUE, useBytes = TRUE)
  for (at in places[is_named(places, perhaps_total_labels)]) {
    values <- along_axis(data, axis)
    totals <- matrix(values[at, ], ncol = ncol(data$values))
    sums <- matrix(colSums(values[-at, , drop = FALSE]), ncol = ncol(data$values))
    right <- stats::na.omit(abs(totals - sums)[totals > 0] <= total_tolerance)
    adds_up <- sum(right) >= max(sum(!right), if (at == last) 1 else 2)
    if (adds_up || (at == last && is_named(at, total_labels))) {
      data <- reject_wrong_totals(data, labels[at], totals, sums)
      warn(
        "Left ", quote_text(labels[at]), " out of `", data$name, "`: it is the total of the ",
        "others. ", keep_as_bin
      )
      return(take(data, axis, seq_len(last)[-at]))
    }
  }
  data
}

# Among many tables, a wrong total spoils only its own.
without_totals <- function(data) {
  for (axis in which(lengths(data$labels) > 2)) {
    data <- without_total(data, axis)
  }
  data
}
