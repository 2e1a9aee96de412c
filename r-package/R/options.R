# The options that the four jobs share, as the C code reads them.

#' The Cressie-Read statistic
#'
#' The power divergence
#' \eqn{\frac{2}{\lambda(\lambda+1)} \sum_j O_j ((O_j/E_j)^\lambda - 1)}{
#' 2 / (lam (lam + 1)) sum(O ((O / E)^lam - 1))}, with its limits at 0 and -1. `lam` = 1, 0 and
#' -1/2 give `chi2`, `g2` and `ft`.
#'
#' @param lam The power, a finite number.
#' @return An object to pass in `statistics`, alone or in a list. Its row in a result is named
#'   like `"cressie_read(0.5)"`, and that text can be passed in its place.
#' @examples
#' gof_test("poisson", counts = yeast, statistics = list("rms", gof_cressie_read(2 / 3)), seed = 1)
gof_cressie_read <- function(lam = 2 / 3) {
  lam <- check_number(lam, "lam")
  if (!is.finite(lam)) {
    abort("`lam` must be finite, not ", lam, ".")
  }
  # A list of one, so that c("rms", gof_cressie_read(1)) keeps the class of its entry.
  name <- paste0("cressie_read(", format_shortest(lam + 0), ")")
  list(structure(list(name = name, lam = lam), class = "gof_statistic"))
}

#' @export
print.gof_statistic <- function(x, ...) {
  cat("<libgof statistic> ", x$name, "\n", sep = "")
  invisible(x)
}

flatten_statistics <- function(x) {
  if (inherits(x, "gof_statistic")) {
    list(x)
  } else if (is.list(x)) {
    do.call(c, lapply(unname(x), flatten_statistics))
  } else {
    as.list(unname(x))
  }
}

lambda_of <- function(names) {
  as.double(sub(".*\\((.*)\\)", "\\1", names))
}

read_statistic <- function(x, kinds) {
  statistic_names <- setdiff(kinds, "cressie_read")
  if (is.character(x) && isTRUE(startsWith(x, "cressie_read(") && endsWith(x, ")"))) {
    x <- gof_cressie_read(suppressWarnings(lambda_of(x)))[[1]]
  }
  if (inherits(x, "gof_statistic")) {
    return(list(name = x$name, kind = match("cressie_read", kinds) - 1, lambda = x$lam))
  }
  if (!is.character(x) || !x %in% statistic_names) {
    abort(
      "`statistics` has ", describe_value(x), ", which is not one of ",
      list_some(c(quote_text(statistic_names), "gof_cressie_read(lam)"), Inf), ".",
      if (is.character(x) && !is.na(x)) suggest(x, statistic_names)
    )
  }
  list(name = x, kind = match(x, kinds) - 1, lambda = 0)
}

read_statistics <- function(statistics) {
  if (!is.vector(statistics) && !inherits(statistics, "gof_statistic")) {
    abort("`statistics` must be names such as \"rms\", not ", describe_value(statistics), ".")
  }
  each <- lapply(flatten_statistics(statistics), read_statistic, core_names("statistics"))
  names <- vapply(each, `[[`, "", "name")
  if (length(names) == 0) {
    abort("`statistics` is empty. Name at least one, such as \"rms\".")
  }
  if (anyDuplicated(names)) {
    abort("`statistics` has ", names[anyDuplicated(names)], " twice. Name each one once.")
  }
  list(
    statistics = names,
    kinds = vapply(each, `[[`, 0, "kind"),
    lambdas = vapply(each, `[[`, 0, "lambda")
  )
}

# 52 bits from R's generator, in two parts since one uniform has only 32.
draw_seed <- function() {
  sum(floor(stats::runif(2) * 2^26) * c(2^26, 1))
}

common_options <- function(statistics, simulations, seed, threads) {
  c(read_statistics(statistics), list(
    simulations = check_whole(simulations, "simulations", low = 1),
    threads = if (!is_absent(threads)) check_threads(threads, "threads"),
    seed = optional_whole(seed, "seed") %||% draw_seed()
  ))
}

check_threads <- function(threads, name) {
  check_whole(threads, name, low = 1, high = .Machine$integer.max)
}

# What belongs to this machine, none of which changes a result.
machine_options <- function(threads) {
  kernels <- Sys.getenv("LIBGOF_KERNELS")
  list(
    threads = threads %||% check_threads(getOption("libgof.threads", 2), "libgof.threads"),
    kernels = if (nzchar(kernels)) {
      choice_code(kernels, "LIBGOF_KERNELS", c("portable", "avx2", "avx512", "vector128"))
    }
  )
}

# The position of a choice, which is its value in gof.h.
choice_code <- function(x, name, choices) {
  match(check_choice(x, name, choices), choices) - 1
}

# In the order of GOF_ALTERNATIVE_*.
alternatives <- c("two.sided", "greater", "less")

test_options <- function(conditional, method, stop_after, alternative = "two.sided",
                         mid_p = FALSE) {
  if (identical(alternative, "two-sided")) {
    alternative <- "two.sided"
  }
  list(
    side = choice_code(alternative, "alternative", alternatives),
    mid_p = check_flag(mid_p, "mid_p"),
    conditional = check_flag(conditional, "conditional"),
    method = choice_code(method, "method", c("simulate", "exact", "auto")),
    stop_after = optional_whole(stop_after, "stop_after", low = 1)
  )
}

# In the order of GOF_ADJUST_BH and the rest.
adjustments <- c("bh", "holm")

verdict_options <- function(verdict, default_statistics, adjust = NULL) {
  list(
    verdict = check_flag(verdict, "verdict"),
    default_statistics = default_statistics,
    adjust = if (!is.null(adjust)) check_choice(adjust, "adjust", adjustments)
  )
}

# The default statistic of a one-sided test is score alone, and that of a tail is ks.
with_model_defaults <- function(options, model) {
  own <- if (isTRUE(options[["side"]] > 0)) "score" else if (model$kind == "tail") "ks"
  if (!is.null(own) && options$default_statistics) {
    options <- utils::modifyList(options, c(read_statistics(own), default_statistics = FALSE))
  }
  options
}

# Calls `run` with the argument of a C routine: arranged data, its model, and the options.
# `work` is what progress reports if the run is too short for the core to say.
with_request <- function(data, options, progress, executor, run, work = options$simulations) {
  progress <- start_progress(progress)
  on.exit(progress$close())
  remote <- executor_options(executor, data$model, options$threads)
  options[c("threads", "kernels")] <- machine_options(options$threads)
  raw <- run(list(
    model = core_model(data$model),
    values = data$values,
    rows = data$rows,
    columns = data$columns,
    options = c(options, list(progress = progress$update), remote),
    fail = data_failure(data)
  ))
  progress$finish(work)
  raw
}
