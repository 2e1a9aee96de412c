health_variation_2 <- as.table(matrix(
  c(
    10, 21, 22, 5, 0,
    24, 53, 43, 15, 3,
    21, 43, 34, 19, 0,
    3, 11, 0, 4, 1,
    1, 1, 1, 0, 0
  ),
  nrow = 5, byrow = TRUE,
  dimnames = list(
    us_born = c("excellent", "very good", "good", "fair", "poor"),
    foreign_born = c("excellent", "very good", "good", "fair", "poor")
  )
))
