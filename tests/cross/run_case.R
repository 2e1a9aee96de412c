# The R side of the cross-language tests.

library(libgof)

fit_mirrored <- function(counts) (counts + rev(counts)) / (2 * sum(counts))

# `values` is in C's order.
as_table <- function(values, shape) {
  if (length(shape) == 1) values else aperm(array(values, rev(shape)))
}

make_model <- function(name, arguments, ranked) {
  model <- do.call(paste0("gof_", name), if (name == "custom") list(fit_mirrored) else arguments)
  if (length(ranked) > 0) do.call(gof_ranked, c(list(model), ranked)) else model
}

make_statistics <- function(names, lam) {
  lapply(names, function(name) if (name == "cressie_read") gof_cressie_read(lam) else name)
}

# The values of an answer, as tests/c/cases.h lays them out.
run_case <- function(call, model, arguments, expected) {
  result <- do.call(call, c(list(model), arguments))
  fields <- c("statistic", "p.value", "stderr", "conf.low", "conf.high", "hits", "simulations")
  by_rows <- function(frame, columns) c(t(frame[columns]))
  as.double(switch(call,
    gof_test = c(by_rows(result$tests, fields), utils::head(c(t(result$expected)), expected)),
    gof_test_many = unlist(lapply(result$tests, by_rows, fields)),
    by_rows(result$tests, c("n", "power", "stderr"))
  ))
}
