# The verdict of one test in sentences: whether the model fits, where not, and by how much.

verdict_lines <- function(x) {
  if (isTRUE(x$saturated)) {
    remedy <- switch(sub("[(].*", "", x$model),
      gof_margins = "Drop a margin, or split one into smaller ones.",
      gof_independence = ,
      gof_homogeneity = ,
      gof_symmetry = ,
      gof_hardy_weinberg = "It needs draws in more of its categories.",
      "Hold a parameter, or use more bins."
    )
    c(
      "Nothing can be tested: the model is saturated, and fits any such counts exactly.",
      paste("Its P-values are 1 whether or not it is right.", remedy)
    )
  } else if (!is.null(x$overall)) {
    whether <- append(whether_lines(x), caution_lines(x), 1)
    c(whether, tail_lines(x), where_lines(x), how_much_lines(x))
  }
}

# What can be said of a P-value that is too small for the run, or for a double. Otherwise NA.
p_bound <- function(tests) {
  bound <- ifelse(tests$p.value < 1e-300, "< 1e-300", NA)
  none <- tests$simulations > 0 & tests$conf.low == 0
  replace(bound, none, paste("<", format_upper_bound(tests$conf.high[none])))
}

# Such as "P = 0.04", for one row of `measured_tests()`.
p_phrase <- function(test) {
  bound <- p_bound(test)
  paste("P", if (is.na(bound)) paste("=", format_pvalue(test$p.value)) else bound)
}

whether_lines <- function(x) {
  overall <- measured_tests(x)["overall", ]
  ending <- paste0(" (overall ", p_phrase(overall), ").")
  if (!overall$reliable) {
    c(
      paste0("No conclusion can be drawn: the test is unreliable on this data", ending),
      "With so much fitted to so few draws, it rejects true models too often."
    )
  } else if (overall$p.value <= 0.05) {
    strength <- if (overall$p.value <= 0.001) "strong evidence" else "evidence"
    c(
      paste0("There is ", strength, " against the model", ending),
      "Chance alone would seldom give such counts. This does not show that the misfit is large."
    )
  } else if (!is.na(p_bound(overall))) {
    paste0("There are too few simulations to judge the model", ending)
  } else {
    c(
      paste0("There is no clear evidence against the model", ending),
      paste(
        "This does not show that the model is right:", plural(nobs(x), "draw"),
        "can miss a misfit that more would reveal."
      )
    )
  }
}

# The way round Bonferroni's bound, for an exact test of this model.
one_statistic_line <- function(model) {
  name <- if (model %in% c("gof_independence()", "gof_homogeneity()")) " (Fisher's test)"
  paste0("One statistic chosen beforehand, such as nll", name, ", needs no such allowance.")
}

# Explains an exact overall P-value whose factor has weakened the verdict.
caution_lines <- function(x) {
  covered <- x$overall$statistics
  least <- min(measured_tests(x)[covered, "p.value"])
  if (x$exact && any(least <= c(0.05, 0.001) & x$overall$pvalue > c(0.05, 0.001))) {
    c(
      paste0(
        "That is a cautious bound, which allows for having tried ", length(covered),
        " statistics: the smallest of their P-values is ", format_pvalue(least), "."
      ),
      one_statistic_line(x$model)
    )
  }
}

tail_lines <- function(x) {
  if (!is.null(x$tail_size)) {
    c(
      paste0(
        "The tail, from ", format_count(x$parameters$low), " on, has ", format_count(x$tail_size),
        " of the ", plural(x$n, "draw"), "."
      ),
      if (x$tail_is_short) "It is too short to tell one family from another."
    )
  }
}

# Whether each bin, by rows, is further off than chance explains, as far as that can be judged.
is_off <- function(x) {
  if (isTRUE(x$peak$reliable)) by_rows(x$bin_pvalues) <= 0.05 else logical(length(x$observed))
}

where_lines <- function(x) {
  if (!x$peak$reliable) {
    return("Single bins cannot be judged, since their P-values are unreliable here.")
  }
  off <- which(is_off(x))
  sizes <- abs(by_rows(x$deviance_residuals))
  # The arrays end with the data. A peak beyond them is an empty bin's, whose square is 2 e.
  beyond <- x$peak$pvalue <= 0.05 && x$peak$statistic > max(sizes) * (1 + 1e-9)
  found <- length(off) + beyond
  rejected <- x$overall$pvalue <= 0.05
  if (found == 0) {
    spread <- if (rejected) ", so the misfit is spread over several"
    return(paste0("No single bin is further off than chance explains", spread, "."))
  }
  worst <- utils::head(off[order(-sizes[off])], 5)
  of_worst <- function(values) by_rows(values)[worst]
  c(
    paste0(
      "Allowing for the number of bins, ", if (beyond) "at least ", format_count(found),
      if (found == 1) " is off" else " are off",
      if (!rejected) ", which is weak evidence beside the overall test", ":"
    ),
    if (beyond) {
      label <- paste("a bin past", result_bin_labels(x, length(sizes)))
      if (!is.null(x$survival)) label <- "a value that was not observed"
      bin_lines(x, label, 0, x$peak$statistic^2 / 2, x$peak$pvalue)
    },
    bin_lines(
      x, result_bin_labels(x, worst),
      of_worst(x$observed), of_worst(x$expected), of_worst(x$bin_pvalues)
    ),
    more_line(length(off) - length(worst))
  )
}

bin_lines <- function(x, labels, observed, expected, p) {
  # With no hits, a 95% interval ends at -log(0.025) times the least P-value that a run can give.
  least <- p * (x$bin_simulations + 1) < 1.5
  sprintf(
    "  %s: too %s, %s where %s %s expected (P %s)",
    labels, ifelse(observed > expected, "many", "few"), format_count(observed),
    format_number(expected, 4), ifelse(expected == 1, "is", "are"),
    ifelse(least, paste("<", format_upper_bound(3.69 * p)), paste("=", format_pvalue(p)))
  )
}

effect_titles <- c(
  cohens_w = "Cohen's w", cramers_v = "Cramer's V", mad = "mean absolute deviation (MAD)",
  inbreeding = "inbreeding coefficient"
)

format_percent <- function(share) {
  if (share > 1e-12) sprintf("%.*g%%", if (share < 0.0995) 2L else 3L, 100 * share) else "0%"
}

how_much_lines <- function(x) {
  sizes <- unlist(x$effect_sizes)
  titles <- effect_titles[names(sizes)]
  shown <- paste(
    ifelse(is.na(titles), names(sizes), titles), "=",
    format_number(ifelse(abs(sizes) > 1e-12, sizes, 0), 3)
  )
  c(
    paste(
      "For a perfect fit,", format_percent(x$distance), "of the draws would have to move;",
      "chance alone gives", format_percent(x$chance_distance), "on average."
    ),
    paste0("Effect size", if (length(sizes) > 1) "s", ": ", paste(shown, collapse = ", "), ".")
  )
}
