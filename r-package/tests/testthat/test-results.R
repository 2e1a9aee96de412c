test_that("a result is an htest that broom can tidy", {
  result <- quick("poisson", counts = yeast, statistics = c("g2", "rms"))
  expect_s3_class(result, "htest")
  expect_identical(result$p.value, result$tests["g2", "p.value"])
  expect_named(result$statistic, "g2")
  expect_identical(fitted(result), result$expected)
  expect_identical(residuals(result), result$residuals)
  expect_output(getS3method("print", "htest")(result), "data:  yeast\ng2 = ")
  skip_if_not_installed("broom")
  tidied <- broom::tidy(result)
  expect_named(tidied, c("estimate", "statistic", "p.value", "method"))
  expect_equal(unname(c(tidied$estimate, tidied$p.value)), c(4.68, result$p.value))
  expect_equal(nrow(broom::tidy(quick("negative_binomial", counts = peas))), 1)
  expect_equal(nrow(broom::tidy(quick("independence", counts = health))), 1)
})

test_that("a result's data frame has a row for each statistic", {
  result <- quick(mendel, counts = peas)
  frame <- as.data.frame(result)
  expect_named(frame, c("name", "statistic", "p.value", "stderr", "hits"))
  expect_identical(frame$name, c("rms", "g2", "chi2", "ft"))
  expect_identical(frame$hits, result$tests$hits)
})

test_that("the printed result says what was tested and where it fails", {
  text <- format(quick("poisson", counts = c(300, 10, 10, 80), simulations = 1000, seed = 2^53 - 1))
  expect_identical(
    text[1:3], c("Goodness of fit to gof_poisson()", "400 draws in 4 bins", "Fitted: mean = 0.675")
  )
  expect_match(text, "^rms .* < 0.001$", all = FALSE)
  expect_match(text, "1,000 simulations, seed 9007199254740991", all = FALSE)
  expect_match(text, "below this run's resolution", all = FALSE)
  expect_match(text[grep("largest misfit", text) + 1], "^1 +10 +137.5 +-10.9$")
  expect_output(print(quick(mendel, counts = peas, method = "exact")), "0.927191.*Exact P-values")
})

test_that("a P-value has no more digits than its error supports", {
  shown <- format_with_error(c(0.49031, 0.03912, 2.34e-5, 1), c(0.0016, 0.00096, 4.8e-6, 0))
  expect_identical(shown$value, c("0.490", "0.039", "2.3e-05", "1"))
  expect_identical(shown$stderr, c("0.002", "0.001", "5e-06", "0"))
})

test_that("any label prints on one line", {
  counts <- setNames(c(50, 1, 2), c("two\nlines", strrep("long", 50), "bad \xff byte"))
  text <- format(quick("uniform", counts = counts))
  expect_match(text, "two\\nlines", fixed = TRUE, all = FALSE)
  expect_lte(max(nchar(text)), 100)
})

# What a plot writes as text, with a check that it leaves the graphical parameters alone.
plotted_text <- function(result, ...) {
  file <- tempfile(fileext = ".pdf")
  grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
  kept <- c("mar", "las", "mgp", "mfrow", "plt", "cex")
  before <- graphics::par(kept)
  testthat::expect_silent(plot(result, ...))
  testthat::expect_equal(graphics::par(kept), before)
  grDevices::dev.off()
  lines <- readLines(file, warn = FALSE)
  testthat::expect_length(grep("/Type /Page ", lines, useBytes = TRUE), 1)
  sub(".*Tm \\((.*)\\) Tj$", "\\1", grep(" Tj$", lines, value = TRUE, useBytes = TRUE))
}

test_that("each kind of result has its plot", {
  has <- function(result, ...) expect_identical(setdiff(c(...), plotted_text(result)), character())
  has(quick("uniform", counts = c("x^2" = 5, "$a$" = 9)), "x^2", "$a$", "expected", "residual")
  has(quick("uniform", counts = rep(1:2, 20000), simulations = 1), "20000", "expected")
  has(quick("poisson", draws = c(0, 0)), "0", "count")
  has(suppressWarnings(quick(c(1, 0), counts = c(1, 1))), "residual")
  has(quick(gof_ranked("power_law", bins = 9), counts = peas), "rank", "100")
  has(quick("symmetry", counts = health), "very good", "us_born", "53")
  has(quick("hardy_weinberg", counts = c(MM = 298, MN = 489, NN = 213)), "M", "N", "489")
  has(gof_power(mendel, rev(mendel), n = 1:3, simulations = 1000), "power", "chi2")
  has(gof_sample_size(mendel, rev(mendel), simulations = 1000), "number of draws", "chi2")
  expect_true("Peas" %in% plotted_text(quick(mendel, counts = peas), main = "Peas", cex = 0.8))
})

# format-1.rds was saved by libgof 0.1.0 and is never rewritten. A new format gets a new file.
test_that("results saved in format 1 can still be read", {
  stored <- readRDS(test_path("format-1.rds"))
  printed <- unlist(lapply(stored, format), use.names = FALSE)
  expect_identical(printed, readLines(test_path("format-1.txt")))
  for (result in stored) {
    expect_gt(nrow(as.data.frame(result)), 0)
    if (!inherits(result, "gof_many")) expect_gt(length(plotted_text(result)), 3)
  }
})

test_that("the layout of results changes only with the format version", {
  stored <- readRDS(test_path("format-1.rds"))
  layout <- function(x) lapply(unclass(x), function(field) list(typeof(field), names(field)))
  check <- function(old, new) {
    expect_identical(new$format_version, old$format_version)
    expect_identical(layout(new)[names(old)], layout(old))
  }
  check(stored$integers, quick("poisson", counts = yeast))
  check(stored$many, gof_test_many("uniform", counts = rbind(a = 1:3, b = 4:6), simulations = 10))
  check(stored$power, gof_power(mendel, rev(mendel), n = 1:2, simulations = 1000))
  check(stored$sample_size, gof_sample_size(mendel, rev(mendel), simulations = 1000))
})

test_that("a result from a later format is refused", {
  result <- quick(mendel, counts = peas)
  result$format_version <- 2L
  expect_error(print(result), "Update libgof", class = "libgof_error_version")
})

test_that("an exact P-value that underflows is not printed as 0", {
  expect_output(print(gof_test("uniform", counts = c(5000, 0), method = "exact")), "< 1e-300")
  many <- gof_test_many("uniform", counts = rbind(c(5000, 0)), method = "exact")
  expect_output(print(many), "< 1e-300")
})

test_that("a plot of many bins draws equal counts alike", {
  counts <- c(rep(0:4, 1000), 5, 9, 5)
  expect_identical(is_leading(counts), counts > 4)
})

test_that("a plot of over a thousand bins has their local mean", {
  text_of <- function(bins) plotted_text(quick("uniform", counts = rep_len(0:2, bins)))
  expect_true("local mean  " %in% text_of(1001))
  expect_false("local mean  " %in% text_of(1000))
  expect_equal(local_means(rep(1:100, each = 12) + c(-1, 1)), 1:100)
})
