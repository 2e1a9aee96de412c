# Genotypes, laid out as the lower triangle by rows: AA, AB, BB, AC, ...

# How variant call files write an allele that was not read.
not_called <- "."
mark_as_missing <- "If it marks missing values, leave those out or replace them with NA."

# How other files write one. These are also the names of real alleles.
is_missing_code <- function(labels) {
  grepl("^(N|0+(\\.0)?|-9|[-?]+)$", labels, perl = TRUE, useBytes = TRUE)
}

genotype_labels <- function(alleles) {
  rows <- seq_along(alleles)
  paste0(alleles[sequence(rows)], "/", alleles[rep(rows, rows)])
}

# Each label as "A/B", or NA if it is not a genotype.
genotype_text <- function(labels) {
  text <- gsub("^\\s+|\\s+$|\\s+(?=/)|(?<=/)\\s+", "", chartr("|", "/", labels), perl = TRUE)
  text[text == not_called] <- "./."
  text <- sub("^(\\p{L})(\\p{L})$", "\\1/\\2", text, perl = TRUE)
  replace(text, !grepl("^[^/]+/[^/]+$", text, perl = TRUE), NA)
}

# A matrix with a column for each label, which holds its two alleles.
split_genotypes <- function(labels, name) {
  labels <- label_text(labels)
  text <- genotype_text(labels)
  if (anyNA(text)) {
    bad <- labels[is.na(text)][1]
    abort(
      "`", name, "` has ", quote_text(bad), ", which is not a genotype. ",
      if (is_missing_code(bad)) paste(mark_as_missing, "Otherwise write") else "Write",
      " \"A/B\", give two columns of alleles, or pass counts without names in the order AA, AB, ",
      "BB, AC, ..."
    )
  }
  matrix(as.character(unlist(strsplit(text, "/", fixed = TRUE))), nrow = 2)
}

# If all labels read as genotypes, the most alleles of a heterozygote that have a homozygote: 2 for
# AA, AB and BB; 1 for AA and AB; and 0 for names such as DR and DQ.
homozygotes_matched <- function(labels) {
  labels <- labels[!is_missing_code(labels)]
  if (length(labels) == 0 || anyNA(genotype_text(labels))) {
    return(0)
  }
  pairs <- split_genotypes(labels, "")
  same <- pairs[1, ] == pairs[2, ]
  max(0, (pairs[1, !same] %in% pairs[1, same]) + (pairs[2, !same] %in% pairs[1, same]))
}

# Refuses a table whose supposed alleles are genotypes, as those of several loci are.
check_not_genotypes <- function(data) {
  axes <- lapply(rev(data$labels), label_text)
  axes <- c(axes, list(unique(unlist(axes))))
  matched <- vapply(axes, homozygotes_matched, 0)
  if (max(matched) > 0) {
    complain <- if (max(matched) == 2) abort else warn
    complain(
      "`", data$name, "` has ", list_some(quote_text(axes[[which.max(matched)]])), " as the names ",
      "of alleles, but they look like genotypes. If they are, test one locus at a time, or give ",
      "gof_test_many() a row of counts for each. Otherwise rename them."
    )
  }
  data
}

# Warns of an allele such as N or 0 that no heterozygote has, in a triangle or a matrix.
warn_of_missing_codes <- function(data) {
  square <- length(data$shape) == 2
  alleles <- label_text(if (square) data$labels[[1]] else data$alleles)
  for (at in which(is_missing_code(alleles) & data$name != "actual")) {
    occupied <- is_occupied(data)
    partners <- if (square) {
      cells <- matrix(occupied, length(alleles))
      cells[at, ] | cells[, at]
    } else {
      row <- pmax(seq_along(alleles), at)
      occupied[row * (row - 1) / 2 + pmin(seq_along(alleles), at)]
    }
    if (partners[at] && sum(partners) == 1) {
      warn(
        "`", data$name, "` has the allele ", quote_text(alleles[at]), " only as a homozygote, and ",
        "it is counted as an allele. ", mark_as_missing
      )
    }
  }
  data
}

# Alleles that are all whole numbers, such as lengths of repeats, are sorted by value.
sort_alleles <- function(alleles) {
  alleles <- sort_labels(alleles)
  if (all(grepl("^[0-9]+$", alleles))) alleles[order(as.double(alleles))] else alleles
}

# Adds each bin into the triangle, by its pair of alleles. A pair with another allele is left out.
fold_genotypes <- function(data, pairs, alleles) {
  first <- match(pairs[1, ], alleles)
  second <- match(pairs[2, ], alleles)
  row <- pmax(first, second)
  bins <- length(alleles) * (length(alleles) + 1) / 2
  check_bins(bins, data$name)
  positions <- row * (row - 1) / 2 + pmin(first, second)
  data <- gather(data, positions, bins, list(genotype_labels(alleles)))
  data$alleles <- alleles
  data
}

tally_genotypes <- function(draws) {
  columns <- as_two_columns(draws)
  if (is.null(columns)) {
    columns <- list(as_column(draws))
    data <- count_distinct(columns[[1]])
    pairs <- split_genotypes(data$labels[[1]], "draws")
  } else {
    data <- as_square(check_not_genotypes(cross_tally(columns)), check = FALSE)
    shared <- label_text(data$labels[[1]])
    pairs <- rbind(rep(shared, each = length(shared)), shared)
  }
  alleles <- unique(as.vector(pairs[, colSums(pairs == not_called) == 0]))
  if (all(data$found) && !all(vapply(columns, is.numeric, NA))) {
    alleles <- sort_alleles(alleles)
  }
  account_for(fold_genotypes(data, pairs, alleles), length(columns[[1]]))
}

# Whether data lists genotypes, perhaps as one row or column that is not an allele's.
is_genotype_list <- function(data) {
  if (length(data$shape) == 1 || min(data$shape) > 1) {
    return(length(data$shape) == 1)
  }
  own <- data$labels[[which.min(data$shape)]]
  others <- data$labels[[3 - which.min(data$shape)]]
  is.null(own) || is.null(others) || (length(others) > 1 && !own %in% others)
}

# A matrix is passed on for the core to fold, since it checks that the triangles are not mirrored.
arrange_genotypes <- function(data) {
  if (is_genotype_list(data)) {
    data <- as_vector(data)
  }
  if (length(data$shape) == 2) {
    return(as_square(check_not_genotypes(data)))
  }
  if (is.null(data$labels[[1]]) || !is.null(data$alleles)) {
    return(data)
  }
  pairs <- split_genotypes(data$labels[[1]], data$name)
  if (not_called %in% pairs) {
    abort("`", data$name, "` has the allele \".\", which means missing. Leave it out.")
  }
  fold_genotypes(data, pairs, unique(as.vector(pairs)))
}
