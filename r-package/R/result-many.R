# Printing and tabulating the result of gof_test_many().

#' @export
as.data.frame.gof_many <- function(x, row.names = NULL, optional = FALSE, ...) { # nolint
  check_format_version(x)
  fields <- c("statistic", "p.value", "stderr", "hits", "simulations")
  columns <- c(if (!is.null(x$names)) list(name = x$names), list(n = x$n))
  for (name in names(x$tests)) {
    columns[paste0(name, "_", fields)] <- x$tests[[name]][fields]
  }
  columns$seed <- x$seeds
  columns$error <- x$errors$message[match(seq_along(x$n), x$errors$index)]
  data.frame(columns, row.names = row.names, check.names = FALSE)
}

format_smallest <- function(p) {
  if (length(p) == 0) "" else if (min(p) < 1e-300) "< 1e-300" else sprintf("%.2g", min(p))
}

#' @export
format.gof_many <- function(x, ...) {
  check_format_version(x)
  p_values <- lapply(x$tests, function(test) test$p.value[!is.na(test$p.value)])
  at_most <- function(level) format_count(vapply(p_values, function(p) sum(p <= level), 0))
  table <- format_table(list(
    "statistic" = format_statistic(names(x$tests)),
    "P <= 0.05" = at_most(0.05),
    "P <= 0.01" = at_most(0.01),
    "smallest P" = vapply(p_values, format_smallest, "")
  ))
  notes <- if (x$exact) "Exact P-values." else simulations_note(x, " each")
  if (nrow(x$errors) > 0) {
    first <- utils::head(x$errors, 3)
    notes <- c(
      notes,
      paste0(plural(nrow(x$errors), "bad table"), ", listed in $errors:"),
      paste0("  ", first$index, ": ", first$message)
    )
  }
  tables <- paste0(
    plural(length(x$n), "table"),
    if (!is.null(x$shape)) paste(" of", format_shape(x$shape)),
    if (x$conditional) ", tested conditionally"
  )
  join_blocks(c(paste("Goodness of fit to", x$model), tables), table, notes)
}

#' @export
print.gof_many <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}
