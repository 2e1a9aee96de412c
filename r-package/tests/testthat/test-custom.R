test_that("a custom fit gives the P-values of enumeration", {
  counts <- c(1, 4, 5)
  model <- gof_custom(mirror)
  result <- quick(model, counts = counts, statistics = all_statistics, simulations = 5000)
  expect_p_values(result, enumerated_p_values(counts, mirror))
  by_row <- gof_custom(function(x) (x + x[, 3:1]) / (2 * rowSums(x)), vectorized = TRUE)
  expect_same_test(quick(by_row, counts = counts), quick(model, counts = counts))
})

test_that("a fit of two-way tables sees them as the user wrote them", {
  counts <- rbind(c(9, 2, 4), c(3, 7, 5))
  independent <- function(x) outer(rowSums(x), colSums(x)) / sum(x)^2
  stacked <- function(x) aperm(array(apply(x, 1, independent), dim(x)[c(2, 3, 1)]), c(3, 1, 2))
  result <- quick(gof_custom(independent), counts = counts, simulations = 2000)
  built_in <- quick("independence", counts = counts, simulations = 1e5)
  expect_equal(result$expected, built_in$expected)
  expect_p_values(result, setNames(built_in$tests$p.value, built_in$tests$name), 1e5)
  expect_same_test(quick(gof_custom(stacked, TRUE), counts = counts, simulations = 2000), result)
})

test_that("the fit's conditions reach the caller intact", {
  mine <- errorCondition("my own", class = "my_error", detail = 42)
  failing_at <- function(call, signal) {
    calls <- 0
    gof_custom(function(x) {
      calls <<- calls + 1
      if (calls == call) signal()
      mirror(x)
    })
  }
  for (call in c(1, 150)) {
    model <- failing_at(call, function() stop(mine))
    expect_identical(tryCatch(quick(model, counts = peas), error = identity), mine)
  }
  expect_warning(result <- quick(failing_at(9, function() warning("odd")), counts = peas), "odd")
  expect_same_test(result, quick(gof_custom(mirror), counts = peas))
  leaving <- failing_at(9, function() invokeRestart("leave", "left"))
  expect_identical(withRestarts(quick(leaving, counts = peas), leave = identity), "left")
})

test_that("a fit may itself run a test, even one that fails", {
  nested <- gof_custom(function(x) {
    try(quick(gof_custom(function(x) stop("inner")), counts = x), silent = TRUE)
    unname(quick("uniform", counts = x, simulations = 1)$expected) / sum(x)
  })
  expect_equal(unname(quick(nested, counts = 1:4, simulations = 5)$expected), rep(2.5, 4))
})

test_that("wrong probabilities get an error that says why", {
  returning <- function(value) quick(gof_custom(function(x) value), counts = c(3, 4, 5))
  expect_refusal(returning(c(0.5, 0.5)), "2 probabilities for 3 counts")
  expect_refusal(returning("a"), "must return probabilities")
  expect_refusal(returning(NULL), "not NULL")
  expect_refusal(returning(c(3, 4, 5)), "12")
  expect_refusal(returning(c(0.5, NA, 0.5)), "bin 2")
  expect_refusal(returning(c(0.7, 0.5, -0.2)), "bin 3")
  expect_refusal(gof_custom("mirror"), "must be a function")
})
