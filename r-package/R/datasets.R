#' Alpha particles emitted by polonium
#'
#' How many of 2608 intervals of 7.5 seconds had 0, 1, ..., 14 particles.
#'
#' @format A vector of 15 counts, named by the number of particles.
#' @source Rutherford, Geiger and Bateman (1910), as printed in section 4.3 of Perkins, Tygert
#'   and Ward (2011), \doi{10.48550/arXiv.1108.4126}.
#' @examples
#' gof_test("poisson", counts = alpha_particles, seed = 1)
"alpha_particles"

#' Yeast cells in a haemacytometer
#'
#' How many of 400 squares held 0, 1, ..., 12 cells.
#'
#' @format A vector of 13 counts, named by the number of cells.
#' @source Student (1907), as printed in section 4.4 of Perkins, Tygert and Ward (2011),
#'   \doi{10.48550/arXiv.1108.4126}.
#' @examples
#' gof_test("poisson", counts = yeast, seed = 1)
"yeast"

#' Genotypes from Guo and Thompson
#'
#' `rhesus` has the pairs of nine Rhesus haplotypes in 8297 people. `genotypes` has the pairs
#' of four alleles in 45.
#'
#' @format Vectors of 45 and 10 counts: the lower triangle by rows, named `"1/1"`, `"1/2"`,
#'   `"2/2"`, `"1/3"` and so on.
#' @source Guo and Thompson (1992), as printed in section 4.5 of Perkins, Tygert and Ward (2011),
#'   \doi{10.48550/arXiv.1108.4126}.
#' @examples
#' gof_test("hardy_weinberg", counts = rhesus, seed = 1)
#' gof_test("hardy_weinberg", counts = genotypes, conditional = TRUE, statistics = "nll", seed = 1)
"rhesus"

#' @rdname rhesus
#' @format NULL
"genotypes"

#' Self-reported health of matched pairs of Asian Americans
#'
#' `health` has the ratings of 335 pairs, each of one US-born and one foreign-born person. The
#' variations are not observations: Perkins, Tygert and Ward altered two cells, large ones in
#' the first and small ones in the second, to show what each statistic can see.
#'
#' @format 5 x 5 tables, with the US-born person's rating in the rows.
#' @source Erosheva, Walton and Takeuchi (2007), as printed in section 4.6 of Perkins, Tygert and
#'   Ward (2011), \doi{10.48550/arXiv.1108.4126}.
#' @examples
#' gof_test("symmetry", counts = health, seed = 1)
#' gof_test("symmetry", counts = health_variation_1, seed = 1)
"health"

#' @rdname health
#' @format NULL
"health_variation_1"

#' @rdname health
#' @format NULL
"health_variation_2"
