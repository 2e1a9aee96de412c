# What a one-sided test looks for, in the terms of the model and of the data's labels.

# The first few levels of an axis and its last: labels in quotes, or else numbers from 1.
shown_levels <- function(labels) {
  size <- length(labels)
  places <- c(seq_len(min(size, 6) - 1), size)
  text <- format_label(labels[places], 20)
  if (any(text != label_text(places))) text <- paste0("\"", text, "\"")
  append(text, if (size > 6) "...", length(text) - 1)
}

table_direction <- function(data, greater) {
  given <- sum(data$model[["sets"]])
  free <- given %/% 2^(seq_along(data$shape) - 1) %% 2 == 0
  if (sum(free) != 2 || min(data$shape[free]) < 2) {
    return(NULL)
  }
  nouns <- axis_nouns(length(free))[free]
  levels <- lapply(result_labels(data, prod(data$shape))[free], shown_levels)
  rows <- levels[[1]]
  sided <- if (greater) identity else rev
  if (data$model$kind == "symmetry") {
    pair <- sided(rows[1:2])
    text <- sprintf(
      "more draws %s the diagonal, as in row %s, column %s",
      if (greater) "above" else "below", pair[1], pair[2]
    )
    levels <- levels[1]
  } else {
    ends <- function(x, noun) paste(noun, x[c(1, length(x))])
    partners <- sided(ends(levels[[2]], nouns[2]))
    pairs <- paste(ends(rows, nouns[1]), c("going with", "with"), partners)
    text <- paste0(
      if (sum(lengths(levels)) > 4) "a trend of ", pairs[1], ", and ", pairs[2],
      if (given > 0) ", within each stratum"
    )
  }
  listed <- which(lengths(levels) > 2 & vapply(levels, `[`, "", 1) != "1")
  orders <- sprintf("; the %ss run %s", nouns[listed], vapply(levels[listed], toString, ""))
  paste(c(text, orders), collapse = "")
}

is_two_given_bins <- function(model) {
  request <- list(model = core_model(model), fail = core_failure())
  table <- tryCatch(.Call(c_tabulate, request), libgof_error = function(fitted) NULL)
  length(table$p) == 2 && !table$unbounded
}

# Puts in words the score of the core's score.c, for arranged data.
direction_text <- function(data, greater) {
  model <- data$model
  if (model$layout %in% c("table", "square")) {
    table_direction(data, greater)
  } else if (model$layout == "genotypes") {
    paste("too", if (greater) "few" else "many", "heterozygotes")
  } else if (!model$layout %in% c("integers", "ranks") || is_two_given_bins(model)) {
    first <- shown_levels(result_labels(data, 2)[[1]])[1]
    label <- if (first != "1") paste(",", first)
    paste0("too ", if (greater) "many" else "few", " draws in the first bin", label)
  } else {
    paste("too", if (greater) "much" else "little", "spread")
  }
}

# Which tables count toward a P-value. The `stacks` of a batch may each have their own labels.
side_fields <- function(options, stacks) {
  alternative <- if (options$side > 0) alternatives[options$side + 1]
  found <- unique(unlist(lapply(if (options$side > 0) stacks, function(data) {
    lapply(data[["own_labels"]] %||% list(data$labels), function(labels) {
      direction_text(replace(data, "labels", list(labels)), alternative == "greater")
    })
  })))
  direction <- found[1]
  if (length(found) > 1) {
    direction <- paste(direction, "(or the like, in a table with other labels)")
  }
  list(alternative = alternative, direction = direction, mid_p = options$mid_p)
}

side_line <- function(x) {
  score <- c(greater = "a high score", less = "a low score")[x[["alternative"]]]
  sprintf("One-sided: the test looks only for %s.", x[["direction"]] %||% score)
}

mid_p_line <- function(x) {
  if (isTRUE(x[["mid_p"]])) "Mid-P: tables that tie with the data count as half."
}
