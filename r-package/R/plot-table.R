# A heat map of the residuals of a two-way table or of genotypes.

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

draw_cells <- function(residuals, reach, palette) {
  grid <- strongest_rows(t(strongest_rows(pmin(pmax(residuals, -reach), reach), 250)), 250)
  graphics::image(
    seq(0.5, ncol(residuals) + 0.5, length.out = nrow(grid) + 1),
    seq(0.5, nrow(residuals) + 0.5, length.out = ncol(grid) + 1),
    grid,
    zlim = c(-reach, reach), ylim = c(nrow(residuals) + 0.5, 0.5), col = palette,
    axes = FALSE, xlab = "", ylab = ""
  )
  graphics::box()
}

# Writes the counts in their cells, if they fit.
draw_counts <- function(observed, dark) {
  cells <- which(!is.na(observed))
  text <- if (max(dim(observed)) <= 15) sprintf("%.0f", observed[cells])
  if (length(text) && max(graphics::strwidth(text, cex = 0.8)) < 0.95) {
    colours <- ifelse(dark[cells], "white", "black")
    graphics::text(col(observed)[cells], row(observed)[cells], text, col = colours, cex = 0.8)
  }
}

draw_key <- function(reach, palette) {
  region <- graphics::par("plt")
  line <- graphics::par("csi") / graphics::par("fin")[1]
  graphics::par(plt = c(region[2] + c(0.7, 1.5) * line, region[3:4]), new = TRUE)
  graphics::plot.new()
  graphics::plot.window(c(0, 1), c(-reach, reach), xaxs = "i", yaxs = "i")
  edges <- seq(-reach, reach, length.out = length(palette) + 1)
  graphics::rect(0, edges[-length(edges)], 1, edges[-1], col = palette, border = palette)
  graphics::axis(4)
  graphics::box()
  graphics::mtext("residual", 4, line = 2.4, las = 0, cex = graphics::par("cex"))
}

plot_table <- function(x, add_title) {
  square <- if (x$layout == "genotypes") as_triangle else identity
  observed <- square(x$observed)
  residuals <- square(x$residuals)
  reach <- max(3, abs(residuals[is.finite(residuals)]))
  palette <- grDevices::hcl.colors(101, "RdBu", rev = TRUE)
  down <- bin_ticks(rownames(observed))
  across <- bin_ticks(colnames(observed))
  titles <- format_label(names(dimnames(observed)) %||% c("", ""))
  margins <- c(across$margin, margin_for(down$text) + 0.3)
  graphics::par(mar = c(margins + 1.3 * nzchar(rev(titles)), 3.2, 5.2))
  draw_cells(residuals, reach, palette)
  draw_counts(observed, abs(residuals) > 0.55 * reach)
  bin_axis(across)
  graphics::axis(2, down$at, down$text)
  graphics::title(xlab = titles[2], line = margins[1])
  graphics::title(ylab = titles[1], line = margins[2])
  add_title()
  draw_key(reach, palette)
}
