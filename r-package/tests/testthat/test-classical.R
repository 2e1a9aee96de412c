exact <- function(model, counts, statistics = "nll", ...) {
  gof_test(model, counts = counts, statistics = statistics, method = "exact", ...)
}

random_table <- function(rows, columns, mean) {
  matrix(1 + rpois(rows * columns, mean * runif(rows * columns)), rows) - diag(1, rows, columns)
}

# expect_equal() would let any two small P-values pass.
expect_close <- function(p, expected) {
  testthat::expect_equal(unname(p / expected), rep(1, length(p)), tolerance = 1e-7)
}

test_that("the exact conditional nll is fisher.test on 2 x 2 tables", {
  set.seed(1)
  for (mean in rep(c(3, 20, 300), 20)) {
    counts <- random_table(2, 2, mean)
    expected <- fisher.test(counts, conf.int = FALSE)$p.value
    expect_close(exact("independence", counts, conditional = TRUE)$p.value, expected)
    expect_close(exact("homogeneity", t(counts), conditional = TRUE)$p.value, expected)
  }
})

test_that("the exact conditional nll is fisher.test on r x c tables", {
  set.seed(6)
  for (i in 1:20) {
    counts <- random_table(sample(2:4, 1), sample(3:5, 1), 4)
    result <- exact("independence", counts, conditional = TRUE, verdict = FALSE)
    expect_close(result$p.value, fisher.test(counts, workspace = 2e6)$p.value)
  }
})

test_that("one-sided tests and the odds ratio are those of base R", {
  set.seed(7)
  for (side in rep(c("greater", "less"), 5)) {
    run <- function(model, counts) {
      gof_test(model, counts = counts, conditional = TRUE, method = "auto", alternative = side)
    }
    counts <- random_table(2, 2, 12)
    result <- run("independence", counts)
    peer <- fisher.test(counts, alternative = side)
    expect_true(result$exact)
    expect_close(result$p.value, peer$p.value)
    # fisher.test() solves for these to about 1e-4, on the scale of the ratio or its inverse.
    expect_equal(
      atan(c(result$odds_ratio, result$odds_ratio_interval)),
      atan(unname(c(peer$estimate, peer$conf.int))),
      tolerance = 1e-3
    )
    peer <- binom.test(counts[1, 1], sum(counts[1, ]), 0.3, alternative = side)
    expect_close(run(c(0.3, 0.7), counts[1, ])$p.value, peer$p.value)
    peer <- binom.test(counts[1, 2], counts[1, 2] + counts[2, 1], alternative = side)
    expect_close(run("symmetry", counts)$p.value, peer$p.value)
  }
})

test_that("a trend within strata is mantelhaen.test", {
  for (side in c("greater", "less")) {
    run <- function(...) {
      gof_test(
        gof_independence(given = 3),
        counts = UCBAdmissions, conditional = TRUE, alternative = side, ...
      )
    }
    peer <- mantelhaen.test(UCBAdmissions, exact = TRUE, alternative = side)$p.value
    expect_close(run(method = "exact")$p.value, peer)
    expect_p_values(run(simulations = 20000, seed = 1), c(score = peer))
  }
})

test_that("a batch takes mid-P, and the automatic method chooses for each table", {
  tea <- rbind(c(3, 1), c(1, 3))
  batch <- gof_test_many(
    "independence",
    counts = list(tea, tea * 1e15), conditional = TRUE, method = "auto", alternative = "greater",
    mid_p = TRUE, simulations = 100, seed = 1
  )
  expect_close(batch$p.value[1], (1 + 16 / 2) / 70)
  expect_identical(batch$tests$score$simulations, c(0, 100))
  expect_match(format(batch), "Exact P-values for 1 table", all = FALSE)
})

test_that("the exact nll of two bins is binom.test", {
  set.seed(2)
  for (n in rep(c(1, 7, 60, 500), 15)) {
    p <- sample(c(0.5, 0.25, runif(1, 0.05, 0.95)), 1)
    x <- rbinom(1, n, p + runif(1, -0.05, 0.05))
    expect_close(exact(c(p, 1 - p), c(x, n - x))$p.value, binom.test(x, n, p)$p.value)
  }
  expect_close(exact("uniform", c(60, 0))$p.value, 2^-59)
})

test_that("exact P-values are the sum over all tables", {
  set.seed(3)
  for (bins in rep(3:4, 4)) {
    p <- proportions(sample(1:4, bins, replace = TRUE))
    counts <- drop(rmultinom(1, 8, rep(1, bins)))
    result <- exact(p, counts, all_statistics)
    expect_close(result$tests$p.value, enumerated_p_values(counts, function(x) p))
    expect_equal(result$tests$stderr, rep(0, 6))
  }
})

test_that("conditional simulation agrees with fisher.test and chisq.test on r x c tables", {
  set.seed(4)
  for (i in 1:12) {
    counts <- random_table(sample(2:3, 1), sample(3:4, 1), 6)
    result <- quick(
      c("independence", "homogeneity")[i %% 2 + 1],
      counts = counts, statistics = c("nll", "chi2"), conditional = TRUE, simulations = 20000
    )
    pearson <- chisq.test(counts, simulate.p.value = TRUE, B = 20000)
    expect_equal(value_of(result, "chi2"), pearson$statistic[[1]])
    expect_p_values(result, c(chi2 = pearson$p.value), 20000)
    expect_p_values(result, c(nll = min(1, fisher.test(counts)$p.value)))
  }
})

test_that("a fully specified model agrees with chisq.test, conditional or not", {
  set.seed(5)
  for (bins in c(3, 8, 30)) {
    p <- proportions(runif(bins))
    counts <- drop(rmultinom(1, 25, p))
    run <- function(...) quick(p, counts = counts, simulations = 20000, ...)
    pearson <- chisq.test(counts, p = p, simulate.p.value = TRUE, B = 3000)
    expect_p_values(run(), c(chi2 = pearson$p.value), 3000)
    expect_identical(run(conditional = TRUE), run())
  }
})

test_that("conditional symmetry of a 2 x 2 table is the sign test", {
  counts <- rbind(c(20, 9), c(3, 11))
  result <- quick("symmetry", counts = counts, conditional = TRUE, simulations = 1e5)
  expect_p_values(result, c(chi2 = binom.test(3, 12)$p.value))
})

test_that("conditional Hardy-Weinberg tests give the known values", {
  expect_close(exact("hardy_weinberg", c(298, 489, 213), conditional = TRUE)$p.value, 0.6556634886)
  result <- quick(
    "hardy_weinberg",
    counts = genotypes, statistics = c("nll", "g2"), conditional = TRUE, simulations = 1e5
  )
  expect_p_values(result, c(nll = 0.017442334, g2 = 0.012945135))
})

test_that("a result says which null hypothesis was tested", {
  null <- function(...) quick(...)$null_hypothesis
  expect_match(null(mendel, counts = peas), "as given")
  expect_match(null("symmetry", counts = health), "fitted")
  expect_match(null("symmetry", counts = health, conditional = TRUE), "pair totals")
  expect_match(null("independence", counts = health, conditional = TRUE), "both margins")
  expect_match(null("hardy_weinberg", counts = genotypes, conditional = TRUE), "allele counts")
})

test_that("what cannot be done points to what can", {
  unsupported <- function(code, message) {
    expect_error(code, message, class = "libgof_error_unsupported")
  }
  unsupported(quick("poisson", counts = yeast, conditional = TRUE), "conditional")
  unsupported(exact("poisson", yeast), "simulat")
  unsupported(quick("symmetry", counts = health, statistics = "ks"), "ks")
  expect_error(exact("uniform", 1:60 * 100), "simulat", class = "libgof_error_limit")
})

test_that("the odds ratio is where users of fisher.test() look for it", {
  counts <- rbind(c(9, 4), c(3, 8))
  fields <- c("estimate", "conf.int")
  ends <- list(two.sided = c("2.5 %", "97.5 %"), greater = c("5 %", "100 %"))
  expect_null(unlist(quick("independence", counts = counts)[fields]))
  for (side in names(ends)) {
    peer <- fisher.test(counts, alternative = side)
    ours <- quick("homogeneity", counts = counts, conditional = TRUE, alternative = side)
    expect_equal(ours[fields], peer[fields], tolerance = 2e-3)
    expect_equal(confint(ours)["odds ratio", ], stats::setNames(c(ours$conf.int), ends[[side]]))
  }
  skip_if_not_installed("broom")
  ours <- quick("independence", counts = counts, conditional = TRUE, verdict = FALSE)
  columns <- function(row) unname(unlist(row[c("estimate", "conf.low", "conf.high")]))
  for (row in list(broom::tidy(ours), broom::glance(ours), broom::tidy(ours, conf.int = TRUE))) {
    expect_equal(columns(row), columns(broom::tidy(fisher.test(counts))), tolerance = 2e-3)
  }
})
