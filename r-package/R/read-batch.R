# Splitting the input of gof_test_many() into tests. A batch is a list of stacks, each of which has
# the tables of one shape, and their places in the batch as `at`.

read_batch <- function(input, model, options, each) {
  if (!is.null(each) && (!is.null(input$by) || input$kind == "samples")) {
    abort("`each` does not go with `by` or `samples`, which say what the tests are. Leave it out.")
  }
  if (!is.null(input$by)) {
    return(read_groups(input, model, options))
  }
  if (input$kind == "counts") {
    data <- read_many(stack_of_counts(input, each), model, input$named)
    data$by_name <- input$named
    raise_doubts(data, model, options$statistics)
    return(as_batch(arrange(data, model), data$tables))
  }
  if (input$named && input$kind == "draws" && model$layout %in% c("table", "square")) {
    abort("These columns make one table. Say what makes each test with `by =`, or use gof_test().")
  }
  entries <- if (input$kind == "samples") columns_of_samples(input$x) else entries_of(input, each)
  is_locus <- function(x) is.vector(x, "numeric") || (is.vector(x, "logical") && all(is.na(x)))
  if (model$layout == "genotypes" && all(vapply(entries, is_locus, NA))) {
    return(as_batch(arrange(tally_loci(entries), model), names(entries)))
  }
  read_apart(entries, function(entry) {
    if (inherits(entry, "libgof_error")) stop(entry)
    read_table(list(kind = input$kind, x = entry, named = FALSE), model, options)
  })
}

as_batch <- function(data, names) {
  data$at <- seq_len(ncol(data$values))
  list(stacks = list(data), tables = names, errors = data$errors)
}

# A name for each line, from the columns of labels.
line_names <- function(labels) {
  if (!is.null(labels)) {
    do.call(paste, c(unname(lapply(labels, function(x) label_text(read_labels(x)))), sep = ", "))
  }
}

stack_of_counts <- function(input, each) {
  x <- input$x
  if (input$named) {
    if (length(x) == 1) {
      abort(
        "`counts` names one column, which is one table. Say what makes each test with `by =`, or ",
        "name several columns for a test of each line."
      )
    }
    labels <- list(line_names(input$labels), names(x))
    x <- matrix(count_lines(x), ncol = length(x), dimnames = labels)
  }
  if (identical(each, "column") && length(dim(x)) == 2) {
    if (!input$named) doubt_matrix(x)
    return(t(if (is.data.frame(x)) frame_matrix(x, "counts") else plain(x)))
  }
  if (!is.null(each) && length(dim(x)) != 2) {
    abort("`each` is for a matrix or a data frame. Leave it out.")
  }
  x
}

read_groups <- function(input, model, options) {
  groups <- combine(lapply(input$by, encode), sorted = TRUE)
  if (length(groups$labels) == 0) {
    abort("`by` is empty or all missing. A test needs a group.")
  }
  warn_dropped(sum(is.na(groups$codes)), "line", " whose group in `by` is missing.")
  doubt_blank(groups$labels, "by")
  if (is.character(groups$labels)) doubt_spelling(groups$labels[!is_blank(groups$labels)], "by")
  shares <- !model$layout %in% c("genotypes", "ranks", "digits") &&
    switch(input$kind, draws = TRUE, counts = !is.null(input$labels), FALSE)
  lines <- function(at) {
    for (part in c("x", "labels")) {
      if (!is.null(input[[part]])) input[[part]] <- lapply(input[[part]], `[`, at)
    }
    input
  }
  if (!shares) {
    members <- stats::setNames(split(seq_along(groups$codes), groups$codes), groups$labels)
    return(read_apart(members, function(at) read_table(lines(at), model, options)))
  }
  if (anyNA(groups$codes)) {
    input <- lines(which(!is.na(groups$codes)))
    groups$codes <- groups$codes[!is.na(groups$codes)]
  }
  as_batch(read_table(input, model, options, groups), groups$labels)
}

# The draws of each test.
entries_of <- function(input, each) {
  x <- if (input$named) as_frame(input$x) else plain(input$x)
  by_row <- identical(each, "row")
  if (!is.null(input$labels) && !by_row) {
    abort("`labels` names the tests of `each = \"row\"`. Draws need no other, so leave it out.")
  }
  if (is.data.frame(x) && by_row) {
    x <- rows_of_draws(x, input)
  }
  if (is.matrix(x) && !inherits(x, "table") && length(x) > 0) {
    if (is.null(each)) {
      note(
        "Each of the ", format_count(ncol(x)), " columns of `draws` was tested. For a test of ",
        "each row, give `each = \"row\"`."
      )
    }
    return(matrix_columns(if (by_row) t(x) else x))
  }
  if (!is_plain_list(x) || length(x) == 0 || by_row) {
    abort(
      "`draws` must be a matrix or a data frame",
      if (!by_row) ", or a list with an entry for each test", ", not ", describe_value(x),
      ". Give groups as `by =`. gof_test() takes a single sample."
    )
  }
  if (is.data.frame(x) && !input$named) note("Each column of `draws` was tested.")
  lapply(x, plain)
}

# A frame as a matrix.
rows_of_draws <- function(frame, input) {
  columns <- lapply(frame, as_column)
  names <- line_names(input$labels) %||% if (has_row_names(frame)) row.names(frame)
  if (!input$named && length(columns) > 1 && names_rows(plain_frame(frame))) {
    note("The column ", quote_text(names(frame)[1]), " of `draws` names the tests.")
    names <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  text <- vapply(columns, is_text, NA)
  if (!input$named && any(text) && any(vapply(columns, is.numeric, NA))) {
    abort(
      "`draws` has columns of text, such as ", quote_text(names(columns)[text][1]), ", and of ",
      "numbers. Pass it as `data =`, and name the columns of `draws =` and of `labels =`."
    )
  }
  values <- lapply(columns, function(x) if (is.object(x)) as.character(x) else x)
  matrix(unlist(values, use.names = FALSE) %||% NA[0], nrow(frame), dimnames = list(names, NULL))
}

# For each column that the frames have, its samples.
columns_of_samples <- function(samples) {
  samples <- lapply(sample_list(samples), function(x) if (is.matrix(x)) matrix_columns(x) else x)
  if (!all(vapply(samples, is_plain_list, NA))) {
    abort(
      "`samples` must be data frames with the same columns, such as list(old, new), or come with ",
      "`by =`. gof_test() compares samples of one variable."
    )
  }
  keys <- lapply(samples, function(x) names(x) %||% as.character(seq_along(x)))
  for (key in keys) check_distinct(key, "samples")
  every <- unique(unlist(keys, use.names = FALSE))
  entries <- lapply(every, function(column) {
    at <- vapply(keys, match, 0L, x = column)
    if (!anyNA(at)) {
      return(Map(.subset2, samples, at))
    }
    lacking <- quote_text(names(samples)[is.na(at)][1])
    message <- paste0("Sample ", lacking, " lacks the column ", quote_text(column), ".")
    errorCondition(message, class = "libgof_error")
  })
  stats::setNames(entries, every)
}

# Tables that keep bins of their own. Only those on the integers can be padded with zeros.
read_apart <- function(entries, read) {
  tables <- read_each(entries, read)
  errors <- table_errors(tables)
  good <- which(is.na(errors))
  forms <- vapply(tables[good], function(table) {
    model <- table$model
    bounds <- c(family_high(model), NA, model[["edges"]])
    shape <- c(table$shape, model[["sets"]], which(model[["impossible"]] == 1))
    paste(label_text(if (model$layout == "integers") bounds else shape), collapse = " ")
  }, "")
  stacks <- lapply(unname(split(good, match(forms, forms))), function(at) {
    tables[at] <- share_values(tables[at])
    stack <- tables[[at[which.max(vapply(tables[at], function(one) length(one$values), 0))]]]
    values <- empty_stack(length(stack$values), length(at))
    for (i in seq_along(at)) {
      one <- tables[[at[i]]]$values
      values[seq_along(one), i] <- one
    }
    # The stack has labels only if its tables agree on them.
    own <- if (stack$model$layout != "integers") unique(lapply(tables[at], `[[`, "labels"))
    if (length(own) != 1) stack$labels <- vector("list", length(stack$shape))
    stack[c("values", "at", "own_labels")] <- list(values, at, own)
    stack
  })
  list(stacks = stacks, tables = names(entries), errors = errors)
}

# If any of these tables lists its values, makes them all list the same ones.
share_values <- function(tables) {
  own <- lapply(tables, function(table) table$model[["at_values"]])
  if (all(lengths(own) == 0)) {
    return(tables)
  }
  own <- Map(function(table, values) {
    values %||% (family_low(table$model) + seq_len(table$shape) - 1)
  }, tables, own)
  seen <- Map(function(table, values) values[is_occupied(table)], tables, own)
  every <- sort(unique(unlist(seen)))
  lapply(Map(at_values, tables, own, list(every)), replace, "columns", length(every))
}
