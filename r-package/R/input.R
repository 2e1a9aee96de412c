#' The forms that data may take
#'
#' Data is always named: `counts =` has a number for each bin, and `draws =` has an item for each
#' observation. Labels are matched, and never assumed to be in order.
#'
#' @section Counts:
#' - A vector, with or without names, or a one-way [table()].
#' - A matrix or a two-way table.
#' - A data frame: one column of counts; a column of labels and one of counts; two columns of labels
#'   and one of counts; or a table whose first column or row names label its rows. One that can be
#'   read in two ways, as with the columns `n, deaths` or `group, Y, N`, is refused. Put counts
#'   last in a column named `count`, or give a table row names.
#'
#' A data frame of one column is refused if its row names may be what a subset left of the row
#' numbers. [as.matrix()] and [rowSums()] turn such numbers into names, which are labels, so remove
#' them with [unname()].
#'
#' Counts are whole numbers from 0, with a total below 2^53, in at most 2^25 bins. A last row or
#' column that is named as a total and is one, as from [addmargins()], is left out with a warning.
#' So are counts whose label is `NA`. A total that is wrong is an error. If a last bin happens to be
#' named `Total` or `Sum`, as in a list of words, rename it or pass the counts without names.
#'
#' @section Draws:
#' - A vector of numbers, text, logicals or dates, or a factor.
#' - For a two-way table or genotypes, two columns of a data frame or a matrix, or a list of two
#'   vectors.
#' - For genotypes, also text such as `"A/B"`, `"A|B"` or `"AB"`. A/B and B/A are one genotype, and
#'   `"./."` is missing.
#' - For [gof_benford()], the numbers themselves. Digits come from the shortest decimal form, so
#'   that 0.07 begins with 7. Signs are ignored, and zeros are dropped with a warning.
#'
#' Missing values are dropped, with a warning that says how many.
#'
#' @section Labels:
#' If both the model and the data have labels, they are matched. A label that the data lacks counts
#' 0, and one that the model lacks is an error unless its count is 0. Otherwise bins go by position.
#'
#' For a family on the integers the labels are the values, in any order, and values that are absent
#' count 0. A last label such as `"5+"`, `">=5"`, `"5 or more"` or `"5 and over"` pools the tail.
#' Counts without names start at the family's `low`. A list of abundances, with a number for each
#' species, is `draws =` for a family and `counts =` for [gof_ranked()]. A frequency spectrum, which
#' says how many species were seen once, twice and so on, is `counts =` for a family, and must be
#' expanded with [rep()] for [gof_ranked()].
#'
#' For [gof_symmetry()] and for a matrix of genotypes, the two axes are aligned by label. Both
#' triangles of a matrix of genotypes are added, but an exactly symmetric one is refused, since it
#' may be one triangle mirrored.
#'
#' @section Warnings:
#' Besides what is left out, these get a warning of class `libgof_warning`. The data is tested as
#' it was given.
#'
#' - **A count in a bin of probability 0**, which makes `chi2`, `g2` and `nll` infinite.
#' - **Counts that look like abundances**, for a family without `high`: they have no names, no 0, at
#'   least eight 1s, and more 1s than 2s. Pass them as `draws =`, or name them by their values.
#' - **A first column of numbers that looks like labels**, in a data frame whose every column is
#'   counted: it has a name such as `id`, `site` or `year`, or is three or more consecutive integers
#'   in rows without names. Convert it with [as.character()], or pass a matrix if it is counts.
#' - **Draws that look continuous**, for a model that takes its bins from the data, such as
#'   [gof_uniform()]. Each distinct value would be a bin, so bin them with [cut()].
#' - **A gap in a run of whole numbers**, among draws for such a model other than [gof_ranked()]. A
#'   value that was never drawn is not a bin unless it is a level of a factor.
#' - **An allele that may be a code for missing**: `N`, `0`, `-9`, `-` or `?`, if it occurs only as
#'   a homozygote. Replace such genotypes with `NA`. `"--"` or `"00"` as a genotype is an error.
#' - **Alleles that look like genotypes**, such as `AA` and `AB`, in two columns of draws or a
#'   matrix. With both homozygotes it is an error. These are several loci, so test each alone or use
#'   [gof_test_many()].
#'
#' @section Bin order:
#' What a seed gives depends on the order of the bins. It is the model's order if the model has
#' labels, or else a factor's levels, or else the order of the counts. Labels found in draws are
#' sorted, numbers by value and text by code point, in every locale. [table()] and [factor()] sort
#' text by the locale, so pass the text itself for a result that is the same everywhere.
#'
#' @examples
#' p <- c("6" = 0.25, "4" = 0.5, "8" = 0.25)
#' gof_test(p, counts = table(mtcars$cyl), seed = 1)
#' gof_test("poisson", counts = data.frame(kicks = c(0:2, "3+"), n = c(109, 65, 22, 4)), seed = 1)
#' gof_test("hardy_weinberg", draws = c("A/A", "A/B", "B/A", "B/B", "A/A"), seed = 1)
#' @name gof_input
NULL
