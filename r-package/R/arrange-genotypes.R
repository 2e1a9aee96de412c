# Genotypes, laid out as the lower triangle by rows: AA, AB, BB, AC, ...

# How variant call files write an allele that was not read.
not_called <- "."

genotype_labels <- function(alleles) {
  rows <- seq_along(alleles)
  paste0(alleles[sequence(rows)], "/", alleles[rep(rows, rows)])
}

# A matrix with a column for each label, which holds its two alleles.
split_genotypes <- function(labels, name) {
  labels <- label_text(labels)
  text <- gsub("^\\s+|\\s+$|\\s+(?=/)|(?<=/)\\s+", "", chartr("|", "/", labels), perl = TRUE)
  text[text == not_called] <- "./."
  text <- sub("^(\\p{L})(\\p{L})$", "\\1/\\2", text, perl = TRUE)
  if (any(bad <- !grepl("^[^/]+/[^/]+$", text, perl = TRUE))) {
    abort(
      "`", name, "` has ", quote_text(labels[bad][1]), ", which is not a genotype. Write \"A/B\", ",
      "give two columns of alleles, or pass counts without names in the order AA, AB, BB, AC, ..."
    )
  }
  matrix(as.character(unlist(strsplit(text, "/", fixed = TRUE))), nrow = 2)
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
    data <- as_square(cross_tally(columns), check = FALSE)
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
    return(as_square(data))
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
