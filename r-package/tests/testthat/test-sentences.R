test_that("a one-sided test names what it looks for", {
  looks_for <- function(model, counts, text, side = "greater") {
    line <- paste0("One-sided: the test looks only for ", text, ".")
    expect_identical(format(quick(model, counts = counts, alternative = side))[2], line)
    many <- gof_test_many(model, counts = list(counts, counts), alternative = side, simulations = 9)
    expect_identical(format(many)[3], line)
  }
  looks_for(c(0.5, 0.5), c(18, 2), "too few draws in the first bin", "less")
  looks_for("uniform", c(H = 18, T = 2), 'too many draws in the first bin, "H"')
  looks_for(gof_binomial(1, 0.5), c(18, 2), 'too many draws in the first bin, "0"')
  looks_for(gof_poisson(0.05), c(10, 10), "too much spread")
  looks_for("hardy_weinberg", c(20, 2, 20), "too few heterozygotes")
  looks_for(
    "symmetry", rbind(a = c(a = 5, b = 19), b = c(2, 5)),
    'more draws below the diagonal, as in row "b", column "a"', "less"
  )
  looks_for("homogeneity", rbind(low = c(no = 9, yes = 1), mid = 5, high = c(2, 8)), paste(
    'a trend of row "low" going with column "no", and row "high" with column "yes";',
    'the rows run "low", "mid", "high"'
  ))
  looks_for(gof_independence("Dept"), UCBAdmissions, paste(
    'row "Admitted" going with column "Female", and row "Rejected" with column "Male",',
    "within each stratum"
  ), "less")
  draws <- list(coin = c("H", "H", "T"), answer = c("y", "y", "n"))
  many <- gof_test_many("uniform", draws = draws, alternative = "less", simulations = 10)
  expect_match(many$direction, '"H" (or the like, in a table with other labels)', fixed = TRUE)
  expect_null(quick(mendel, counts = peas)$direction)
})

test_that("a bound that weakens the verdict is explained", {
  printed <- function(call, counts, ...) {
    format(call("independence", counts = counts, conditional = TRUE, method = "exact", ...))
  }
  near <- rbind(c(9, 2), c(3, 8))
  lines <- printed(quick, near)
  expect_match(lines[4], "cautious bound.* 5 statistics.* is 0.03.$")
  expect_match(lines[5], "nll (Fisher's test), needs no", fixed = TRUE)
  expect_false(any(grepl("cautious", printed(quick, near, statistics = "nll"))))
  expect_match(printed(gof_test_many, list(near, near * 9)), "in 1 table it is above", all = FALSE)
})

test_that("a saturated model is told a remedy that it has", {
  remedy <- function(model, counts) format(quick(model, counts = counts))[4]
  expect_match(remedy(gof_margins(list(1:2)), rbind(3:4, 8:9)), "Drop a margin, or split")
  expect_match(remedy("independence", rbind(3:4, 0)), "draws in more of its categories")
  expect_match(remedy(gof_binomial(1), 3:4), "Hold a parameter")
})
