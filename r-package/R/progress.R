# Returns three functions: `update` of (done, total), or NULL if nobody is listening; `finish`, for
# a run that succeeded; and `close`, however it ended.
start_progress <- function(progress) {
  if (is_absent(progress)) progress <- NULL
  if (!is.function(progress) && !is.null(progress) && !isTRUE(progress) && !isFALSE(progress)) {
    abort(
      "`progress` must be NULL, TRUE, FALSE or a function of (done, total), not ",
      describe_value(progress), "."
    )
  }
  if (is.function(progress)) {
    with_last_report(progress, close = invisible)
  } else if (progress %||% has_watcher()) {
    progress_bar(forced = isTRUE(progress))
  } else {
    list(update = NULL, finish = invisible, close = invisible)
  }
}

# Makes sure that the last report of a finished run says that all is done.
with_last_report <- function(report, close) {
  last <- c(done = 0, total = NA)
  update <- function(done, total) {
    last[] <<- c(done, total)
    report(done, total)
  }
  finish <- function(work) {
    if (!isTRUE(last[["done"]] == last[["total"]])) {
      total <- Find(function(x) isTRUE(x > 0), c(last[["total"]], last[["done"]], work))
      report(total, total)
    }
  }
  list(update = update, finish = finish, close = close)
}

# Whether messages go straight to a person. The console of a GUI is not a terminal.
has_watcher <- function() {
  interactive() && sink.number(type = "message") == 2 && !isTRUE(getOption("knitr.in.progress")) &&
    (isatty(stderr()) || !.Platform$GUI %in% c("X11", "unknown", "RTerm"))
}

# One line on the error stream, redrawn in place. Unless forced, it waits for a second and is
# wiped at the end.
progress_bar <- function(forced) {
  start <- Sys.time()
  width <- 0
  update <- function(done, total) {
    elapsed <- as.double(Sys.time() - start, units = "secs")
    if (forced || elapsed >= 1) {
      line <- progress_line(done, total, elapsed)
      width <<- max(width, nchar(line))
      cat("\r", formatC(line, width = -width), sep = "", file = stderr())
    }
  }
  close <- function() {
    if (width > 0) {
      cat(if (forced) "\n" else paste0("\r", strrep(" ", width), "\r"), file = stderr())
    }
  }
  with_last_report(update, close)
}

progress_line <- function(done, total, elapsed) {
  if (is.na(total)) {
    return(sprintf("%s done in %.0f s", format_count(done), elapsed))
  }
  share <- min(done / total, 1)
  sprintf(
    "[%-30s] %3.0f%%%s", strrep("=", round(30 * share)), 100 * share,
    if (share > 0 && share < 1) sprintf(", %.0f s left", elapsed * (1 - share) / share) else ""
  )
}
