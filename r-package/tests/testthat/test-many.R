many <- function(model, counts, ...) {
  gof_test_many(model, counts = counts, simulations = 500, seed = 1, ...)
}

test_that("each table gets what gof_test gives with its seed", {
  check <- function(model, counts, tables, ...) {
    result <- many(model, counts, ...)
    for (i in seq_along(tables)) {
      one <- quick(model, counts = tables[[i]], simulations = 500, seed = result$seeds[i], ...)
      expect_identical(unlist(result$tests$g2[i, ]), unlist(one$tests["g2", -1]))
    }
  }
  loci <- rbind(c(298, 489, 213), c(40, 20, 40), c(5, 3, 1))
  check("hardy_weinberg", loci, asplit(loci, 1))
  check("hardy_weinberg", loci, asplit(loci, 1), stop_after = 5)
  check("hardy_weinberg", loci, asplit(loci, 1), conditional = TRUE, method = "exact")
  check("poisson", list(yeast, alpha_particles), list(yeast, alpha_particles))
  check("poisson", list(3:1, 6:1), list(3:1, 6:1))
  check(gof_custom(mirror), loci, asplit(loci, 1))
  check("independence", aperm(HairEyeColor[, 1:3, ], c(3, 1, 2)), asplit(HairEyeColor[, 1:3, ], 3))
})

test_that("equal tables have streams of their own, whatever the threads", {
  counts <- matrix(peas, 200, 4, byrow = TRUE)
  result <- many(mendel, counts, threads = 2)
  expect_length(unique(result$seeds), 200)
  expect_gt(length(unique(result$p.value)), 10)
  expect_identical(many(mendel, counts, threads = 1), result)
})

test_that("columns are matched by label, and rows keep their names", {
  frame <- data.frame(site = c("north", "south"), b = c(1, 9), a = c(9, 1))
  result <- many(c(a = 0.9, b = 0.1), frame)
  expect_equal(result$p.value, c(north = 1, south = 1 / 501))
  table <- as.data.frame(result)
  expect_identical(table$name, c("north", "south"))
  expect_identical(table$g2_p.value, result$tests$g2$p.value)
})

test_that("a bad table is reported by index and costs no other its result", {
  good <- matrix(c(30, 12, 8), 5, 3, byrow = TRUE)
  bad <- good
  bad[2, 2] <- -1
  bad[3, ] <- 0
  bad[4, 3] <- NA
  result <- warned(many("hardy_weinberg", bad), "3 bad tables.*Table 2")
  expect_equal(result$errors$index, 2:4)
  expect_match(result$errors$message[1], "bin 2 is -1")
  expect_identical(result$p.value, replace(many("hardy_weinberg", good)$p.value, 2:4, NA))
  expect_identical(is.na(as.data.frame(result)$error), c(TRUE, FALSE, FALSE, FALSE, TRUE))
  expect_output(print(result), "5 tables.*3 bad tables")

  ragged <- list(1:3, "text", 1:4, 3:1)
  expect_equal(warned(many("uniform", ragged), "2 bad tables")$errors$index, 2:3)
  stray <- list(c(a = 1, b = 2), c(a = 1, c = 2))
  expect_equal(warned(many(c(a = 0.5, b = 0.5), stray), "\"c\"")$errors$index, 2)
  warned(many(c(1, 0), rbind(c(3, 0), c(3, 1))), "probability 0.*table 2")
})

test_that("about 5% of null loci are rejected at 5%", {
  set.seed(1)
  loci <- t(rmultinom(4000, 1000, c(0.49, 0.42, 0.09)))
  result <- gof_test_many("hardy_weinberg", counts = loci, simulations = 1e6, stop_after = 20)
  expect_lt(abs(mean(result$p.value <= 0.05) - 0.05), 4.5 * sqrt(0.05 * 0.95 / 4000))
})

test_that("one table is sent to gof_test", {
  expect_refusal(many(mendel, peas), "gof_test\\(\\) takes a single table")
  expect_refusal(gof_test_many(mendel, rbind(peas)), "`counts =`")
})

test_that("a bad row leaves no total in the others", {
  for (total in c("Total", "All")) {
    for (bad in list(c(1, 1, 3), c(NA, 1, 3))) {
      rows <- lapply(list(c(5, 5, 10), bad, c(6, 9, 15)), setNames, c("a", "b", total))
      for (counts in list(rows, do.call(rbind, rows))) {
        result <- suppressWarnings(gof_test_many("uniform", counts = counts, simulations = 100))
        expect_equal(result$tests$chi2$statistic, c(0, NA, 0.6))
      }
    }
  }
})
