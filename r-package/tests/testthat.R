library(testthat)
library(libgof)

test_check("libgof")
