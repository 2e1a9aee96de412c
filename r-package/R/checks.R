# Conditions, and the checks of single arguments.

`%||%` <- function(x, otherwise) {
  if (is.null(x)) otherwise else x
}

abort <- function(..., class = "invalid") {
  stop(errorCondition(paste0(...), class = c(paste0("libgof_error_", class), "libgof_error")))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "libgof_warning"))
}

# The function that the C code calls with a failure. `name_bin` gives a bin's label, or NULL.
core_failure <- function(name_bin = function(bin) NULL) {
  function(status, bin, message) {
    label <- if (bin > 0) name_bin(bin)
    classes <- c("invalid", "limit", "unsupported", "memory", "cancelled", "callback", "version")
    abort(
      in_r_terms(message),
      if (!is.null(label)) paste0(" (bin ", format_count(bin), " is ", label, ")"),
      class = classes[status]
    )
  }
}

# The core numbers a table's cells as bins, by rows. This names them by row, column and labels.
with_cells_named <- function(messages, data) {
  for (at in if (length(data$shape) > 1) grep("\\bbin \\d", messages)) {
    found <- regexpr("\\bbin \\d+", messages[at])
    bin <- as.double(substring(regmatches(messages[at], found), 5))
    if (bin <= prod(data$shape)) regmatches(messages[at], found) <- bin_name(data, bin)
  }
  messages
}

data_failure <- function(data) {
  fail <- core_failure(function(bin) if (length(data$shape) == 1) bin_label(data, bin))
  function(status, bin, message) fail(status, bin, with_cells_named(message, data))
}

# The core's messages spell options as Python does.
in_r_terms <- function(message) {
  message <- sub("Fixed(weights=...)", "gof_fixed(weights = ...)", message, fixed = TRUE)
  message <- sub("Independence(given=...)", "gof_independence(given = ...)", message, fixed = TRUE)
  gsub("=False\\b", "=FALSE", gsub("=True\\b", "=TRUE", message))
}

# Ends a message about the argument `name`, which if it is counts may really be draws.
or_draws <- function(name) {
  if (name == "counts") {
    paste(
      " If each entry is one observation, such as an amount or a species' abundance, pass the",
      "entries as `draws =`."
    )
  }
}

describe_value <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.character(x) && length(x) == 1) {
    quote_text(x)
  } else if (is.atomic(x) && length(x) == 1) {
    format(x, digits = 16)
  } else {
    paste0("a value of class ", class(x)[1], " and length ", length(x))
  }
}

# " Did you mean ...?" if a choice differs from `x` only in case and spacing; otherwise "".
suggest <- function(x, choices) {
  near <- choices[plain_text(choices) == plain_text(x)]
  if (length(near)) paste0(" Did you mean ", quote_text(near[1]), "?") else ""
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1 && !is.na(x)
}

# NULL and NA both stand for "not given". NaN is the trace of a failed computation.
is_absent <- function(x) {
  is.null(x) || (is.atomic(x) && length(x) == 1 && is.na(x) && !is.nan(x))
}

check_number <- function(x, name) {
  if (!is_number(x)) {
    abort("`", name, "` must be a single number, not ", describe_value(x), ".")
  }
  as.double(x)
}

check_whole <- function(x, name, low = 0, high = max_count) {
  if (!is_number(x) || x != floor(x) || x < low || x > high) {
    abort(
      "`", name, "` must be a whole number from ", low, " to ",
      if (high == max_count) "2^53 - 1" else format_count(high), ", not ", describe_value(x), "."
    )
  }
  as.double(x)
}

optional_number <- function(x, name) {
  if (!is_absent(x)) check_number(x, name)
}

optional_whole <- function(x, name, ...) {
  if (!is_absent(x)) check_whole(x, name, ...)
}

check_flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort("`", name, "` must be TRUE or FALSE, not ", describe_value(x), ".")
  }
  isTRUE(x)
}

check_choice <- function(x, name, choices) {
  is_text <- is.character(x) && length(x) == 1
  if (!is_text || !x %in% choices) {
    abort(
      "`", name, "` must be one of ", list_some(quote_text(choices), Inf), ", not ",
      describe_value(x), ".", if (is_text && !is.na(x)) suggest(x, choices)
    )
  }
  x
}

# `...` is there to make the arguments after it be named in full, so it must be empty.
check_no_dots <- function(hint, ...) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- names(substitute(list(...)))[2] %||% ""
  if (!nzchar(given)) {
    abort(hint)
  }
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  abort("There is no argument `", given, "`. The arguments are ", list_some(known, Inf), ".")
}

check_format_version <- function(x) {
  if (!isTRUE(x$format_version <= format_version)) {
    abort(
      "This result was saved by a later libgof, in format ", x$format_version,
      ". Update libgof to read it.",
      class = "version"
    )
  }
}
