# Writes a package's man/ and NAMESPACE from its roxygen comments.
#
#   Rscript help.R PACKAGE [COMMITTED]
#
# With COMMITTED, fails unless that folder's files say the same. Releases of roxygen2 lay a page
# out differently, so pages are compared by their aliases and by the words that a reader sees.

# Reads the R code and the data without compiling anything.
load_code <- function(path) {
  code <- new.env()
  for (file in list.files(file.path(path, c("R", "data")), full.names = TRUE)) {
    sys.source(file, code, keep.source = FALSE)
  }
  code
}

read_page <- function(file) {
  aliases <- grep("^\\\\alias", readLines(file), value = TRUE)
  text <- utils::capture.output(tools::Rd2txt(file, options = list(underline_titles = FALSE)))
  c(sort(aliases), gsub("[[:space:]]", "", paste(text, collapse = "")))
}

read_help <- function(path) {
  pages <- list.files(file.path(path, "man"), full.names = TRUE)
  c(
    list(NAMESPACE = sort(readLines(file.path(path, "NAMESPACE")))),
    stats::setNames(lapply(pages, read_page), basename(pages))
  )
}

paths <- commandArgs(trailingOnly = TRUE)
roxygen2::roxygenise(paths[1], load_code = load_code, clean = TRUE)
if (length(paths) > 1) {
  fresh <- read_help(paths[1])
  committed <- read_help(paths[2])
  files <- union(names(fresh), names(committed))
  stale <- files[!mapply(identical, fresh[files], committed[files])]
  if (length(stale) > 0) {
    stop("Out of date: ", toString(stale), ". Run tests/r/check update.", call. = FALSE)
  }
}
