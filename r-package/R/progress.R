# Returns `update`, a function of (done, total) or NULL, and `close`, to be called at the end.
start_progress <- function(progress) {
  if (is.function(progress)) {
    return(list(update = progress, close = invisible))
  }
  if (!is.null(progress) && !isTRUE(progress) && !isFALSE(progress)) {
    abort(
      "`progress` must be NULL, TRUE, FALSE or a function of (done, total), not ",
      describe_value(progress), "."
    )
  }
  if (progress %||% has_watcher()) {
    progress_bar(delay = if (is.null(progress)) 1 else 0)
  } else {
    list(update = NULL, close = invisible)
  }
}

# Whether messages go straight to a person. The console of a GUI is not a terminal.
has_watcher <- function() {
  interactive() && sink.number(type = "message") == 2 && !isTRUE(getOption("knitr.in.progress")) &&
    (isatty(stderr()) || !.Platform$GUI %in% c("X11", "unknown", "RTerm"))
}

# One line on the error stream, redrawn in place after `delay` seconds, and wiped at the end.
progress_bar <- function(delay) {
  start <- Sys.time()
  width <- 0
  update <- function(done, total) {
    elapsed <- as.double(Sys.time() - start, units = "secs")
    if (elapsed >= delay) {
      line <- progress_line(done, total, elapsed)
      width <<- max(width, nchar(line))
      cat("\r", formatC(line, width = -width), sep = "", file = stderr())
    }
  }
  close <- function() {
    if (width > 0) cat("\r", strrep(" ", width), "\r", sep = "", file = stderr())
  }
  list(update = update, close = close)
}

progress_line <- function(done, total, elapsed) {
  if (is.na(total)) {
    return(sprintf("%s done in %.0f s", format_count(done), elapsed))
  }
  share <- min(done / total, 1)
  sprintf(
    "[%-30s] %3.0f%%%s", strrep("=", round(30 * share)), 100 * share,
    if (share > 0) sprintf(", %.0f s left", elapsed * (1 - share) / share) else ""
  )
}
