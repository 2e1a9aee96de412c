genotypes <- stats::setNames(
  c(
    0,
    3, 1,
    5, 18, 1,
    3, 7, 5, 2
  ),
  paste0(sequence(1:4), "/", rep(1:4, 1:4))
)
