# A table or genotypes, shaded by residuals: as a heat map, or as a mosaic. The axes of a table go
# down and across by turns.

as_flat <- function(table) {
  if (length(dim(table)) <= 2) {
    return(table)
  }
  sides <- split(seq_along(dim(table)), c(1, 2)[2 - seq_along(dim(table)) %% 2])
  labels <- lapply(sides, function(axes) {
    Reduce(function(a, b) paste(rep(a, each = length(b)), b, sep = ", "), dimnames(table)[axes])
  })
  titles <- names(dimnames(table))
  names(labels) <- if (!is.null(titles)) vapply(sides, function(axes) toString(titles[axes]), "")
  matrix(aperm(table, unlist(lapply(sides, rev))), length(labels[[1]]), dimnames = labels)
}

# The lower triangle by rows, as a square matrix with NA above the diagonal.
as_triangle <- function(values) {
  rows <- seq_len(floor(sqrt(2 * length(values))))
  # The homozygote "A/A" ends each row.
  homozygotes <- names(values)[cumsum(rows)]
  alleles <- substr(homozygotes, 1, nchar(homozygotes) %/% 2)
  square <- matrix(NA_real_, length(rows), length(rows), dimnames = list(alleles, alleles))
  square[cbind(rep(rows, rows), sequence(rows))] <- values
  square
}

# Merges rows down to about `most`, keeping the largest residual of each block in sight.
strongest_rows <- function(grid, most) {
  size <- ceiling(nrow(grid) / most)
  starts <- seq(1, nrow(grid), by = size)
  merged <- grid[starts, , drop = FALSE]
  for (offset in seq_len(size - 1)) {
    other <- grid[pmin(starts + offset, nrow(grid)), , drop = FALSE]
    stronger <- which(is.na(merged) | abs(other) > abs(merged))
    merged[stronger] <- other[stronger]
  }
  merged
}

residual_palette <- function() {
  grDevices::hcl.colors(101, "RdBu", rev = TRUE)
}

residual_reach <- function(residuals) {
  max(3, abs(residuals[is.finite(residuals)]))
}

residual_colours <- function(residuals, reach) {
  residual_palette()[51 + round(50 * pmin(pmax(residuals / reach, -1), 1))]
}

# The boxes of the cells that are off get an outline.
outline_mark <- function(boxes, off, fill = NA, border = off_colour, size = 2.5) {
  do.call(mark, c(list("rect", fill, border = border, size = size), lapply(boxes, `[`, off)))
}

# Rows run down the picture, so their coordinates are negative.
downwards <- function(axis) {
  replace(axis, c("limits", "at"), list(-rev(axis$limits), -axis$at))
}

axis_titles <- function(table) {
  format_label(names(dimnames(table)) %||% c("", ""))
}

# The boxes of a matrix's cells, which together cover `shape`.
grid_boxes <- function(grid, shape) {
  size <- shape / dim(grid)
  list(
    x = 0.5 + (col(grid) - 1) * size[2], xend = 0.5 + col(grid) * size[2],
    y = -0.5 - (row(grid) - 1) * size[1], yend = -0.5 - row(grid) * size[1]
  )
}

heat_map_picture <- function(x) {
  square <- if (x$layout == "genotypes") as_triangle else as_flat
  observed <- square(x$observed)
  residuals <- square(x$residuals)
  reach <- residual_reach(residuals)
  grid <- t(strongest_rows(t(strongest_rows(residuals, 250)), 250))
  filled <- !is.na(grid)
  boxes <- lapply(grid_boxes(grid, dim(observed)), `[`, filled)
  outlines <- if (isTRUE(x$peak$reliable)) {
    outline_mark(grid_boxes(observed, dim(observed)), which(square(x$bin_pvalues) <= 0.05))
  }
  # The counts go in their cells, if they have room.
  cells <- which(!is.na(observed))
  text <- if (max(dim(observed)) <= 15) sprintf("%.0f", observed[cells])
  counts <- if (length(text) > 0 && (max(nchar(text)) + 1) * ncol(observed) <= 60) {
    mark(
      "text", ifelse(abs(residuals[cells]) > 0.55 * reach, "white", "black"),
      x = col(observed)[cells], y = -row(observed)[cells], label = text, size = 0.8
    )
  }
  shading <- do.call(mark, c(list("rect", residual_colours(grid[filled], reach)), boxes))
  titles <- axis_titles(observed)
  new_picture(
    label_axis(colnames(observed), titles[2]), downwards(label_axis(rownames(observed), titles[1])),
    list(shading, outlines, counts),
    reach = reach
  )
}

# Where parts of these sizes start and end, when they share [0, 1] with gaps between them.
share_out <- function(sizes) {
  gap <- min(0.015, 0.2 / length(sizes))
  widths <- sizes / max(sum(sizes), 1) * (1 - gap * (length(sizes) + 1))
  rbind(start = cumsum(widths + gap) - widths, size = widths)
}

# Where each cell's tile starts, and its size, by rows: down, and then across.
mosaic_tiles <- function(observed) {
  counts <- by_rows(observed)
  shape <- dim(observed)
  tiles <- rep(list(list(start = 0, size = 1)), 2)
  for (axis in seq_along(shape)) {
    within <- prod(shape[-seq_len(axis)])
    totals <- matrix(colSums(matrix(counts, within)), shape[axis])
    parts <- matrix(apply(totals, 2, share_out), 2)[, rep(seq_along(totals), each = within)]
    old <- tiles[[2 - axis %% 2]]
    new <- list(start = old$start + old$size * parts[1, ], size = old$size * parts[2, ])
    tiles[[2 - axis %% 2]] <- new
  }
  tiles
}

# Writes in each tile its labels but the row's, or else those past the column's, if they fit. A
# picture of the usual size has room for about 64 characters across and 26 lines down.
tile_names <- function(labels, boxes, dark) {
  wide <- 64 * (boxes$xend - boxes$x) - 1
  high <- 26 * (boxes$y - boxes$yend)
  text <- character(length(wide))
  for (at in which(wide >= 1 & high >= 1)) {
    place <- cell_places(at, lengths(labels))
    names <- format_label(unlist(Map(`[`, labels, place), use.names = FALSE), 18)
    forms <- list(toString(names[-1]), names[-1], toString(names[-(1:2)]), names[-(1:2)])
    lines <- Find(function(x) max(nchar(x)) <= wide[at] && length(x) <= high[at], forms)
    text[at] <- paste(lines, collapse = "\n")
  }
  at <- nzchar(text)
  mark(
    "text", ifelse(dark[at], "white", "black"),
    x = (boxes$x + boxes$xend)[at] / 2, y = (boxes$y + boxes$yend)[at] / 2, label = text[at],
    size = 0.7
  )
}

# A row's height is its share of the draws, and a cell's width is its share of the row.
mosaic_picture <- function(x) {
  if (x$layout != "table") {
    abort("A mosaic needs a two-way table. Use `kind = \"counts\"` or `kind = \"rootogram\"`.")
  }
  observed <- x$observed
  tiles <- mosaic_tiles(observed)
  down <- tiles[[1]]
  across <- tiles[[2]]
  boxes <- list(
    x = across$start, xend = across$start + across$size,
    y = -down$start, yend = -(down$start + down$size)
  )
  reach <- residual_reach(x$residuals)
  colours <- residual_colours(by_rows(x$residuals), reach)
  border <- if (length(observed) <= 400) "grey40" else NA
  # The sides name the first two axes, and the tiles the rest.
  front <- apply(observed, 1:2, sum)
  tiles <- mosaic_tiles(front)
  cells <- per_bin(seq_along(front), dimnames(front))
  # Labels go with the tiles that they touch: the first of each row, and the last of each column.
  placed <- function(side, end) {
    touching <- apply(cells, side, function(line) {
      c(end(line[tiles[[3 - side]]$size[line] > 0], 1), line)[1]
    })
    middles <- tiles[[side]]$start + tiles[[side]]$size / 2
    axis <- label_axis(dimnames(cells)[[side]], axis_titles(cells)[side])
    replace(axis, c("limits", "at"), list(0:1, middles[touching[axis$at]]))
  }
  off <- is_off(x)
  thin <- pmin(across$size, down$size) < 0.015
  dark <- abs(by_rows(x$residuals)) > 0.55 * reach
  new_picture(
    placed(2, utils::tail), downwards(placed(1, utils::head)),
    list(
      do.call(mark, c(list("rect", colours, border = border), boxes)),
      # A tile is drawn again over its outline, and a thin one has no border to hide its colour.
      outline_mark(boxes, off, size = 5),
      outline_mark(boxes, off, colours[off], ifelse(thin, colours, border)[off], size = 1),
      if (length(dim(observed)) > 2) tile_names(dimnames(observed), boxes, dark)
    ),
    reach = reach
  )
}
