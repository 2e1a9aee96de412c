# Draws a picture with base graphics, inside one figure region so that it works under par(mfrow).

#' Plot a result
#'
#' `plot()` draws with base graphics. `ggplot2::autoplot()` takes the same arguments and returns the
#' same picture as a ggplot. The title gives the overall P-value, and the bins that are off are
#' orange.
#'
#' | `kind` | Shows |
#' |---|---|
#' | `"counts"` | observed and expected counts, with the band that chance explains |
#' | `"residuals"` | Pearson's residuals: for a two-way table or genotypes, as a heat map |
#' | `"rootogram"` | bars that hang from the expected counts, and end at 0 where they fit |
#' | `"mosaic"` | a table's cells, with areas as the counts, shaded by residuals |
#' | `"distribution"` | a statistic's simulated values, with the data's marked |
#' | `"ccdf"` | the share of draws at each value or above on log scales, with each fit and the cut |
#' | `"cuts"` | a tail's `ks` at each candidate for `low` |
#' | `"qq"` | a batch's P-values against uniform ones |
#'
#' The default is `"residuals"` for a two-way table or genotypes, `"qq"` for a batch, `"ccdf"` for
#' a long tail, and otherwise `"counts"`, which `plot()` draws above the residuals, or for a ranked
#' model on log scales. Power is drawn against the number of draws, and sample sizes as bars. A
#' comparison draws each fit, as `"counts"` or `"ccdf"`.
#'
#' @param x,object A result of [gof_test()], [gof_test_many()], [gof_compare()], [gof_power()] or
#'   [gof_sample_size()].
#' @param main The title.
#' @param ... For `plot()`, graphical parameters for [par()], such as `cex`.
#' @param kind One of those below.
#' @param statistic The statistic of a `"distribution"`, by default the first; or of a `"qq"`, by
#'   default the overall test.
#' @return `plot()` returns `x`, invisibly.
#' @examples
#' result <- gof_test("poisson", data = warpbreaks, draws = breaks, simulations = 10000, seed = 1)
#' plot(result)
#' plot(result, kind = "rootogram")
#' plot(result, kind = "distribution", statistic = "g2")
#'
#' plot(gof_test("independence", counts = HairEyeColor[, , 1], seed = 1), kind = "mosaic")
#' @name gof_plot
#' @export
plot.gof_result <- function(x, main = NULL, ..., kind = NULL, statistic = NULL) {
  draw_picture(result_picture(x, kind, statistic), main, ...)
  invisible(x)
}

#' @rdname gof_plot
#' @export
plot.gof_many <- plot.gof_result

#' @rdname gof_plot
#' @export
plot.gof_comparison <- plot.gof_result

#' @rdname gof_plot
#' @export
plot.gof_power <- function(x, main = NULL, ...) {
  draw_picture(result_picture(x), main, ...)
  invisible(x)
}

#' @rdname gof_plot
#' @export
plot.gof_sample_size <- plot.gof_power

# Sets graphical parameters, and returns a function that puts the old ones back.
set_parameters <- function(...) {
  defaults <- list(las = 1, mgp = c(2.4, 0.6, 0), tcl = -0.3)
  old <- graphics::par(utils::modifyList(defaults, list(...)))
  old$mar <- old[["mar"]] %||% graphics::par("mar")
  function() graphics::par(old)
}

# The lines of margin that text needs when it stands out from an axis.
margin_for <- function(text) {
  width <- max(graphics::strwidth(text, "inches", cex = graphics::par("cex.axis")), 0)
  width / graphics::par("csi") + 1
}

draw_picture <- function(picture, main, ...) {
  force(picture)
  restore <- set_parameters(...)
  on.exit(restore())
  across <- picture$x
  room <- graphics::par("fin")[1] - 7 * graphics::par("csi")
  upright <- length(across$at) * max(graphics::strwidth(paste(across$text, ""), "inches")) > room
  lines <- c(
    if (upright) margin_for(across$text) + 0.3 else 2.2,
    margin_for(c(picture$y$text, picture$below$y$text)) + 0.3
  )
  titled <- nzchar(c(across$title, picture$y$title))
  graphics::par(mar = c(lines + 1.4 * titled, 3.2, if (is.null(picture$reach)) 1.5 else 5.2))
  graphics::plot.new()
  whole <- graphics::par("plt")
  heights <- whole[3] + c(0.24, 0.28) * (whole[4] - whole[3])

  draw_panel(picture, if (is.null(picture$below)) whole else replace(whole, 3, heights[2]), lines)
  draw_legend(picture)
  draw_title(main %||% paste0(picture$title, "\n", picture$detail))
  if (!is.null(picture$below)) {
    draw_panel(picture$below, replace(whole, 4, heights[1]), lines)
  }
  graphics::axis(1, across$at, across$text, las = if (upright) 2 else 1, gap.axis = 0)
  graphics::title(xlab = across$title, line = lines[1])
  if (!is.null(picture$reach)) draw_key(picture$reach)
}

start_region <- function(region, x_limits, y_limits) {
  graphics::par(plt = region, new = TRUE)
  graphics::plot.new()
  graphics::plot.window(x_limits, y_limits, xaxs = "i", yaxs = "i")
}

draw_panel <- function(picture, region, lines) {
  start_region(region, picture$x$limits, picture$y$limits)
  lapply(picture$marks, draw_mark)
  graphics::box()
  graphics::axis(2, picture$y$at, picture$y$text, gap.axis = 0)
  graphics::title(ylab = picture$y$title, line = lines[2])
}

draw_mark <- function(mark) {
  at <- mark$data
  colour <- mark$colour
  size <- mark$size
  switch(mark$shape,
    rect = graphics::rect(
      at$x, at$y, at$xend, at$yend,
      col = colour, border = mark$border, lwd = size
    ),
    segment = graphics::segments(
      at$x, at$y, at$xend, at$yend,
      col = colour, lwd = size, lty = if (mark$dashed) 3 else 1, lend = 1
    ),
    line = graphics::lines(at$x, at$y, col = colour, lwd = size),
    point = graphics::points(at$x, at$y, col = colour, cex = size, pch = mark$symbol, xpd = TRUE),
    text = graphics::text(
      at$x, at$y, at$label,
      col = colour, cex = size, adj = c(mark$justify, 0.5), xpd = TRUE
    )
  )
}

# With no corner of its own, the legend is a row along the top, and shrinks to fit.
draw_legend <- function(picture) {
  keys <- picture_keys(picture)
  if (length(keys$text) == 0) {
    return()
  }
  in_row <- is.null(picture$corner)
  legend <- function(...) {
    graphics::legend(
      picture$corner %||% "topright", paste0(keys$text, if (in_row) "  "),
      col = keys$colour, pch = keys$symbol, lty = ifelse(is.na(keys$symbol), 1, 0), lwd = 2,
      bty = "n", horiz = in_row, seg.len = 1.2, x.intersp = 0.6, pt.cex = 1.3,
      inset = if (identical(picture$corner, "bottomright")) c(0.02, 0.08) else 0, ...
    )
  }
  legend(cex = min(1, diff(picture$x$limits) / legend(plot = FALSE)$rect$w))
}

draw_title <- function(main) {
  width <- max(graphics::strwidth(main, "inches"))
  middle <- mean(graphics::par("plt")[1:2])
  room <- 2 * min(middle, 1 - middle) * graphics::par("fin")[1]
  graphics::title(main, font.main = 1, cex.main = min(1, 0.95 * room / width), line = 0.8)
}

draw_key <- function(reach) {
  region <- graphics::par("plt")
  line <- graphics::par("csi") / graphics::par("fin")[1]
  start_region(c(region[2] + c(0.7, 1.5) * line, region[3:4]), c(0, 1), c(-reach, reach))
  palette <- residual_palette()
  edges <- seq(-reach, reach, length.out = length(palette) + 1)
  graphics::rect(0, edges[-length(edges)], 1, edges[-1], col = palette, border = palette)
  graphics::axis(4)
  graphics::box()
  graphics::mtext("residual", 4, line = 2.4, las = 0, cex = graphics::par("cex"))
}
