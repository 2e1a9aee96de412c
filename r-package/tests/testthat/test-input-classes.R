test_that("codes that an SPSS file declares missing are dropped", {
  skip_if_not_installed("haven")
  values <- c(0, 1, 1, 2, 0, 2, 99)
  result <- quick("poisson", draws = values[-7])
  columns <- list(
    haven::labelled_spss(values, na_values = 99),
    haven::labelled_spss(values, c(refused = 99), na_range = c(90, Inf)),
    haven::labelled_spss(as.character(values), na_values = "99"),
    haven::labelled(replace(values, 7, haven::tagged_na("a")), c(none = 0))
  )
  for (x in columns) {
    expect_same_test(warned(quick("poisson", draws = x), "1 missing"), result)
    expect_identical(warned(quick("independence", draws = list(x, 1:7 > 3)), "1 missing")$n, 6)
    lines <- list(x = x, k = rep(1, 7))
    expect_same_test(warned(quick("poisson", data = lines, counts = k ~ x), "missing"), result)
    groups <- warned(gof_test_many("poisson", draws = 1:7, by = x, simulations = 1), "missing")
    expect_identical(groups$names, c("0", "1", "2"))
  }
})

test_that("64-bit integers are read exactly, in any shape", {
  skip_if_not_installed("bit64")
  large <- bit64::as.integer64(c("700", "912", "999999999999999999", "-1000000000000000007"))
  digits <- function(model, x) {
    counts <- quick(model, draws = x)$observed
    as.numeric(rep(names(counts), counts))
  }
  expect_equal(digits("benford", `dim<-`(large[1:2], 2:1)), c(7, 9))
  expect_equal(digits("benford", `dim<-`(large, c(4, 1))), c(1, 7, 9, 9))
  expect_equal(digits("last_two_digits", data.frame(large)), c(0, 7, 12, 99))
  warned(digits("benford", unclass(large[1:2])), "64-bit integers")
  counts <- bit64::as.integer64(peas)
  expect_same_test(quick(mendel, counts = counts), quick(mendel, counts = peas))
  expect_identical(quick("independence", counts = `dim<-`(counts, c(2, 2)))$n, 556)
  expect_identical(quick("uniform", counts = data.frame(bin = letters[1:4], counts))$n, 556)
  neighbours <- large[3] - bit64::as.integer64(c(0, 1, 1, NA))
  expect_equal(unname(warned(quick("uniform", draws = neighbours), "1 missing")$observed), 2:1)
})

test_that("blank cells of a file are pointed out, with a remedy that works", {
  lines <- c("id,answer", paste0(1:40, ",", c("yes", "no")), "41,", "42, ")
  for (factors in c(FALSE, TRUE)) {
    survey <- read.csv(text = lines, stringsAsFactors = factors)
    warned(quick("uniform", data = survey, draws = answer), "blank.*na.strings")
    warned(quick("uniform", counts = table(survey$answer)), "blank")
    survey <- read.csv(
      text = lines, stringsAsFactors = factors, na.strings = c("", "NA"), strip.white = TRUE
    )
    result <- warned(quick("uniform", data = survey, draws = answer), "2 missing")
    expect_identical(result$observed, c(no = 20, yes = 20))
  }
})

test_that("a model made by table() points to samples", {
  old <- table(mtcars$gear[1:28])
  warned(quick(prop.table(old), draws = mtcars$gear), "samples = ")
  warned(quick(gof_fixed(weights = old), draws = mtcars$gear), "samples = ")
  expect_silent(quick(c(prop.table(old)), draws = mtcars$gear))
  expect_silent(quick(as.table(c(a = 0.5, b = 0.5)), counts = 3:4))
})

test_that("a level that a tally left out is pointed out where it would be a bin", {
  tally <- data.frame(face = factor(c("a", "c"), c("a", "b", "c")), n = c(5, 7))
  warned(quick("uniform", counts = tally), "level \"b\".*`data =`")
  named <- quick("uniform", data = tally, counts = n ~ face)
  expect_identical(named$observed, c(a = 5, b = 0, c = 7))
})

test_that("tables that R wrote are read back", {
  written <- utils::capture.output(write.table(rbind("10" = c("1" = 5, "2" = 7), "20" = c(6, 9))))
  expect_identical(expect_silent(quick("independence", counts = read.table(text = written)))$n, 27)
  lines <- c(",1,0,2,3\ncount,50,30,15,5", ",1,2,3\ncount,50,30,20")
  expect_refusal(quick("poisson", counts = read.csv(text = lines[1])), "check.names")
  warned(quick("poisson", counts = read.csv(text = lines[2])), "check.names")
  kept <- read.csv(text = lines[2], check.names = FALSE)
  expect_equal(expect_silent(quick("poisson", counts = kept))$estimate, c(mean = 1.7))
})

test_that("the second and the last two digits are those of the decimal form", {
  set.seed(1)
  cents <- sample(100:9999999, 2000)
  text <- as.character(cents)
  tally <- function(digits, last) c(table(factor(as.integer(digits), 0:last)))
  second <- expect_silent(quick("second_digit", draws = cents / 100))
  expect_equal(second$observed, tally(substr(text, 2, 2), 9))
  law <- vapply(0:9, function(digit) sum(log10(1 + 1 / (10 * 1:9 + digit))), 0)
  expect_equal(unname(second$expected), 2000 * law)
  last <- expect_silent(quick(gof_last_two_digits(2), draws = cents / 100))
  expect_equal(last$observed, tally(cents %% 100, 99))
  expect_same_test(quick("last_two_digits", draws = text), last)
  expect_same_test(quick("last_two_digits", counts = table(sprintf("%02d", cents %% 100))), last)
  expect_refusal(quick("last_two_digits", draws = c(123, 2^60)), "more than 15")
  expect_refusal(quick("last_two_digits", draws = 1:99), "no number with 3 digits")
  expect_refusal(quick("second_digit", counts = c("10" = 1)), "digits 0 to 9")
  expect_refusal(gof_last_two_digits(10), "decimals")
})

test_that("R's own ways to put labels, totals or missing values among counts are pointed out", {
  doses <- cbind(dose = c(10, 20, 40), yes = 8, no = 12)
  warned(quick("independence", counts = doses), "labels = \"dose\"")
  expect_identical(quick("independence", data = doses, counts = yes:no, labels = dose)$n, 60)
  cells <- cbind(pre = c(1, 1, 2, 2), post = 1:2, count = c(30, 10, 10, 30))
  warned(quick("independence", counts = cells), "counts = \"count\"")
  expect_silent(quick("independence", counts = cbind(low = c(10, 20, 40), mid = 8, high = 12)))
  indexed <- read.csv(text = ",mg,yes,no\n0,10,8,12\n1,20,8,12\n2,40,8,12", row.names = 1)
  warned(quick("independence", counts = indexed), "labels = \"mg\"")
  warned(quick("uniform", counts = c(Total = 100, a = 60, b = 40)), "\"Total\" is the sum")
  warned(quick("uniform", counts = summary(factor(c("a", "b", NA)))), "NA's")
  spectrum <- data.frame(k = c(14, 7, 11), row.names = c("8", "6", "4"))
  warned(quick("poisson", data = spectrum, counts = k), "row names")
})

test_that("a file of loci with no header has a test for each line", {
  loci <- read.csv(text = "rs1,245,210,45\nrs2,120,250,120\nrs3,400,70,10", header = FALSE)
  warned(quick("hardy_weinberg", counts = loci), "gof_test_many")
  result <- expect_silent(gof_test_many("hardy_weinberg", counts = loci, simulations = 1))
  expect_identical(setNames(result$n, result$names), c(rs1 = 500, rs2 = 490, rs3 = 480))
  warned(quick("hardy_weinberg", counts = setNames(loci[-1], c("ref", "het", "alt"))), "locus")
  dosages <- warned(quick("hardy_weinberg", draws = c("0", "1", ".", "2", "1")), "1 missing")
  expect_equal(unname(dosages$observed), c(1, 2, 1))
})
