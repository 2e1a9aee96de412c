# `start` is the family's least value, and `parameters` are its arguments by name.
new_family <- function(kind, start, parameters, low, high, pool_tail) {
  do.call(new_model, c(
    list(kind, "integers", start = start, parameters = names(parameters)),
    Map(optional_number, parameters, names(parameters)),
    list(
      low = optional_whole(low, "low"),
      high = optional_whole(high, "high"),
      pool_tail = check_flag(pool_tail, "pool_tail")
    )
  ))
}

#' Families on the integers
#'
#' A parameter that is `NULL` or `NA` is fitted by maximum likelihood, to the data and to every
#' simulation. One that is given is held.
#'
#' | Constructor | From | Probability of k |
#' |---|---|---|
#' | `gof_poisson()` | 0 | `dpois(k, mean)` |
#' | `gof_geometric()` | 0 | `dgeom(k, prob)` |
#' | `gof_power_law()` | 1 | in proportion to `k^-exponent` |
#' | `gof_binomial()` | 0 | `dbinom(k, trials, prob)` |
#' | `gof_negative_binomial()` | 0 | `dnbinom(k, size, mu = mean)` |
#' | `gof_zero_inflated_poisson()` | 0 | `zero_prob * (k == 0) + (1 - zero_prob) * dpois(k, mean)` |
#' | `gof_log_series()` | 1 | in proportion to `prob^k / k` |
#'
#' Counts without names start at `low`. Without `high`, the statistics include the whole tail
#' beyond the largest value observed.
#'
#' Counts say how often each value was drawn, such as how many species were seen once, twice and so
#' on. A list of abundances, with a number for each species, is `draws =`.
#'
#' @param mean,prob,exponent,trials,size,zero_prob The parameters, as in the table.
#' @param low,high Truncate the family to these values and renormalise it. `gof_power_law()`
#'   needs `high`, except inside [gof_ranked()].
#' @param pool_tail Make the last bin mean "`high` or more" instead of truncating there. A last
#'   label such as `"5+"` in the data sets both `high` and `pool_tail`.
#' @return A model, for [gof_test()] and its relatives.
#' @family models
#' @examples
#' gof_test(gof_poisson(), counts = yeast, seed = 1)
#' gof_test(gof_poisson(mean = 4.5, low = 1), counts = yeast, seed = 1)
#' gof_test("geometric", counts = c("0" = 40, "1" = 31, "2" = 12, "3+" = 17), seed = 1)
#' @export
gof_poisson <- function(mean = NULL, low = NULL, high = NULL, pool_tail = FALSE) {
  new_family("poisson", 0, list(mean = mean), low, high, pool_tail)
}

#' @rdname gof_poisson
#' @export
gof_geometric <- function(prob = NULL, low = NULL, high = NULL, pool_tail = FALSE) {
  new_family("geometric", 0, list(prob = prob), low, high, pool_tail)
}

#' @rdname gof_poisson
#' @export
gof_power_law <- function(exponent = NULL, low = NULL, high = NULL, pool_tail = FALSE) {
  new_family("power_law", 1, list(exponent = exponent), low, high, pool_tail)
}

#' @rdname gof_poisson
#' @export
gof_binomial <- function(trials = NULL, prob = NULL, low = NULL, high = NULL, pool_tail = FALSE) {
  new_family("binomial", 0, list(trials = trials, prob = prob), low, high, pool_tail)
}

#' @rdname gof_poisson
#' @export
gof_negative_binomial <- function(size = NULL, mean = NULL, low = NULL, high = NULL,
                                  pool_tail = FALSE) {
  new_family("negative_binomial", 0, list(size = size, mean = mean), low, high, pool_tail)
}

#' @rdname gof_poisson
#' @export
gof_zero_inflated_poisson <- function(mean = NULL, zero_prob = NULL, low = NULL, high = NULL,
                                      pool_tail = FALSE) {
  parameters <- list(mean = mean, zero_prob = zero_prob)
  new_family("zero_inflated_poisson", 0, parameters, low, high, pool_tail)
}

#' @rdname gof_poisson
#' @export
gof_log_series <- function(prob = NULL, low = NULL, high = NULL, pool_tail = FALSE) {
  new_family("log_series", 1, list(prob = prob), low, high, pool_tail)
}
