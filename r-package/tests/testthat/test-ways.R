hits <- function(model, ...) {
  gof_test(model, ..., simulations = 400, seed = 1)$tests$hits
}

test_that("fits, statistics and degrees of freedom are those of loglin()", {
  possible <- array(1, dim(Titanic), dimnames(Titanic))
  possible["Crew", , "Child", ] <- 0
  cases <- list(
    list(gof_independence(), HairEyeColor, list(1, 2, 3), 1),
    list(gof_independence("Dept"), UCBAdmissions, list(c(1, 3), 2:3), 1),
    list(gof_margins(~ .^2), UCBAdmissions, list(1:2, c(1, 3), 2:3), 1),
    list(gof_margins(~ .^2, possible == 0), Titanic, utils::combn(4, 2, NULL, FALSE), possible)
  )
  for (case in cases) {
    counts <- case[[2]]
    start <- array(case[[4]], dim(counts))
    peer <- loglin(counts, case[[3]], start, fit = TRUE, eps = 1e-10, iter = 1e4, print = FALSE)
    ours <- gof_test(case[[1]], counts = counts, simulations = 100, seed = 1)
    expect_equal(ours$expected, unclass(peer$fit), tolerance = 1e-9)
    expect_equal(ours$tests["g2", "statistic"], peer$lrt)
    if (all(start == 1)) expect_equal(length(counts) - 1 - attr(logLik(ours), "df"), peer$df)
  }
})

test_that("each form of data and of axes gives the same test", {
  long <- as.data.frame(UCBAdmissions)
  draws <- long[rep(seq_len(nrow(long)), long$Freq), 1:3]
  given <- gof_independence("Dept")
  expected <- hits(gof_independence(3), counts = unname(unclass(UCBAdmissions)))
  expect_equal(hits(given, counts = long), expected)
  expect_equal(hits(given, counts = ftable(UCBAdmissions)), expected)
  expect_equal(hits(given, draws = draws), expected)
  expect_equal(hits(gof_independence(~Dept), data = long, counts = Freq ~ .), expected)
  expect_equal(hits(given, data = draws, draws = c(Admit, Gender, Dept)), expected)
  expect_warning(
    expect_equal(hits(given, counts = addmargins(UCBAdmissions, 3)), expected), "total"
  )
  formulas <- list(~ Admit * Dept + Gender * Dept, ~ (1 + 2):3, list(c(1, 3), c("Dept", "Gender")))
  for (margins in formulas) {
    expect_equal(hits(gof_margins(margins), counts = UCBAdmissions), expected)
  }
})

test_that("a wide table has an axis for each label only if the model refers to axes", {
  wide <- data.frame(a = c(1, 1, 2, 2), b = c("x", "y"), yes = c(3, 5, 2, 8), no = c(4, 1, 6, 2))
  shape <- function(model) {
    dim(gof_test(model, data = wide, counts = cbind(yes, no) ~ a + b, simulations = 10)$observed)
  }
  expect_equal(shape(gof_independence("a")), c(2, 2, 2))
  expect_equal(shape("independence"), c(4, 2))
})

test_that("zeros are matched by name and label", {
  mask <- array(FALSE, dim(Titanic), dimnames(Titanic))
  mask["Crew", , "Child", ] <- TRUE
  forms <- list(unname(mask) + 0, aperm(mask[4:1, , , ]), list(list(Class = "Crew", Age = "Child")))
  for (zeros in forms) {
    result <- gof_test(gof_margins(1:4, zeros), counts = Titanic, simulations = 10)
    expect_equal(result$expected == 0, mask)
  }
})

test_that("mistakes are named", {
  refused <- function(model, message, ...) {
    expect_error(gof_test(model, counts = UCBAdmissions, ...), message, class = "libgof_error")
  }
  refused(gof_independence("dept"), "has the axes")
  refused(gof_independence(4), "has 3 axes")
  refused(gof_independence(0), "from 1")
  refused(gof_independence(1:2), "needs two axes")
  refused(gof_independence(), "no conditional test.*given = ", conditional = TRUE)
  refused(gof_margins(1:3), "no one-sided test: use gof_independence", alternative = "less")
  expect_refusal(quick("independence", data = Titanic, counts = Freq ~ Sex + Age | Class), "given")
  refused(gof_margins(~ Admit - Dept), "Join axes")
  refused(gof_margins(1:3, diag(2)), "2 x 2, but")
  refused(gof_margins(1:3, UCBAdmissions), "TRUE for impossible")
  refused(gof_margins(1:3, list(list(Dept = "G"))), "label \"G\"")
  refused(gof_margins(1:3, list(list(Dept = "A"))), "^row 1, column 1, layer 1 .*Admitted")
  refused("homogeneity", "any number of ways")
})

test_that("results, batches and plots keep the table's shape", {
  model <- gof_margins(~ Hair * Eye + Sex)
  result <- gof_test(model, counts = HairEyeColor, simulations = 400, seed = 1)
  expect_equal(dimnames(result$bin_pvalues), dimnames(HairEyeColor))
  expect_match(format(result), "Blond, Blue, Female", all = FALSE)
  bins <- summary(result)$bins
  expect_equal(bins$observed, unname(HairEyeColor[as.matrix(bins[1:3])]))
  tiles <- mosaic_tiles(result$observed)
  areas <- tiles[[1]]$size * tiles[[2]]$size
  expect_equal(areas / sum(areas), bins$observed / 592)
  expect_equal(as_flat(result$observed)["Red, Female", "Blue"], 7)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  for (kind in c("mosaic", "residuals", "counts")) expect_silent(plot(result, kind = kind))
  many <- gof_test_many(model, counts = list(HairEyeColor, HairEyeColor + 1), simulations = 10)
  expect_equal(many$tests$g2$statistic[1], result$tests["g2", "statistic"])
})

test_that("each axis of an unlabelled cell has its own name", {
  counts <- array(9, rep(2, 5))
  counts[1, 2, 1, 2, 1] <- 90
  result <- quick("independence", counts = counts)
  cell <- "row 1, column 2, layer 1, 4th-axis level 2, 5th-axis level 1: too many"
  expect_match(format(result), cell, all = FALSE)
  expect_named(summary(result)$bins[1:5], c("row", "column", "layer", "axis4", "axis5"))
})

test_that("an impossible cell is named by its place", {
  model <- gof_margins(1:2, diag(3))
  counts <- rbind(0:2, 3:5, c(6, 7, 0))
  expect_refusal(quick(model, counts = counts), "^row 2, column 2 has a count.*out$")
  tables <- list(1 - diag(3), counts)
  warned(gof_test_many(model, counts = tables, verdict = FALSE), "row 2, column 2 has a count")
})

test_that("a mosaic labels its tiles, and fills those that are off over their outline", {
  result <- quick(gof_independence("Dept"), counts = UCBAdmissions, simulations = 2000)
  picture <- result_picture(result, "mosaic")
  expect_identical(picture$y$text, c("Admitted", "Rejected"))
  tiles <- picture$marks[[1]]
  expect_identical(picture$marks[[3]]$colour, tiles$colour[is_off(result)])
  names <- picture$marks[[4]]$data
  cells <- mapply(function(x, y) {
    which(tiles$data$x < x & x < tiles$data$xend & tiles$data$yend < y & y < tiles$data$y)
  }, names$x, names$y)
  expect_gt(length(cells), 12)
  labels <- sub("^\\w+, ", "", result_bin_labels(result, cells))
  expect_identical(sub("\n", ", ", names$label), labels)
})
