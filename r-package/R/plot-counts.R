# Observed against expected counts, by bin or by rank.

# Past this many bins, bars become dots, and then dots get a local mean.
most_bars <- 120
most_dots <- 1000

# Leaves out the long empty ends of a family on the integers.
live_bins <- function(x) {
  bins <- length(x$observed)
  if (x$layout != "integers" || bins <= most_ticks) {
    return(seq_len(bins))
  }
  live <- range(which(x$observed > 0 | x$expected > 1e-4 * max(x$expected)))
  max(1, live[1] - 1):min(bins, live[2] + 1)
}

# Among thousands of specks, the bins that are `notable` keep a full dot.
draw_values <- function(at, values, colour, notable) {
  if (length(at) <= most_bars) {
    graphics::rect(at - 0.4, 0, at + 0.4, values, col = colour, border = NA)
  } else {
    graphics::points(at[!notable], values[!notable], pch = ".", cex = 2, col = colour)
    graphics::points(at[notable], values[notable], pch = 16, cex = 0.6, col = colour)
  }
}

# Small counts make stripes, which do not show where their mean lies.
local_means <- function(values) {
  starts <- floor(0:99 * length(values) / 100) + 1
  as.vector(tapply(values, findInterval(seq_along(values), starts), mean))
}

add_legend <- function(symbol, horizontal, with_mean = FALSE) {
  shown <- c(TRUE, with_mean, TRUE)
  graphics::legend(
    "topright", c("observed  ", "local mean  ", "expected")[shown],
    col = c(observed_colour, mean_colour, expected_colour)[shown], pch = c(symbol, NA, NA)[shown],
    lty = c(NA, 1, 1)[shown], lwd = 2, pt.cex = 1.3, bty = "n", horiz = horizontal, seg.len = 1.2
  )
}

# Many bins of very different sizes go on a scale that is logarithmic, but has room for 0.
count_scale <- function(observed, expected) {
  top <- max(observed, expected)
  if (length(observed) > most_bars && top > 100 * max(1, stats::median(expected))) {
    list(map = asinh, ticks = c(0, 10^(0:floor(log10(top)))), top = asinh(top))
  } else {
    ticks <- pretty(c(0, top))
    list(map = identity, ticks = ticks[ticks == round(ticks)], top = top)
  }
}

count_panel <- function(at, observed, expected, scale, notable) {
  bottom <- if (length(at) <= most_bars) 0 else -0.03
  graphics::plot.window(range(at) + c(-0.5, 0.5), c(bottom, 1.2) * scale$top, yaxs = "i")
  draw_values(at, scale$map(observed), observed_colour, notable)
  with_mean <- length(at) > most_dots
  if (with_mean) {
    graphics::lines(local_means(at), scale$map(local_means(observed)), col = mean_colour, lwd = 3)
  }
  if (length(at) <= most_bars) {
    graphics::segments(at - 0.45, expected, at + 0.45, col = expected_colour, lwd = 2.5, lend = 1)
  } else {
    graphics::lines(at, scale$map(expected), col = expected_colour, lwd = 1.5)
  }
  graphics::axis(2, scale$map(scale$ticks), axis_numbers(scale$ticks))
  graphics::box()
  add_legend(if (length(at) <= most_bars) 15 else 16, horizontal = TRUE, with_mean)
}

# A count in a bin of probability 0 has an infinite residual, which is marked with a triangle.
residual_panel <- function(at, residuals, notable) {
  infinite <- is.infinite(residuals)
  reach <- 1.15 * max(2.5, abs(residuals[!infinite]))
  graphics::plot.window(range(at) + c(-0.5, 0.5), c(-reach, reach))
  draw_values(at, replace(residuals, infinite, NA), "grey45", notable)
  graphics::points(at[infinite], rep(0.85 * reach, sum(infinite)), pch = 17, col = expected_colour)
  graphics::abline(h = c(-2, 0, 2), lty = c(3, 1, 3))
  tick <- signif(0.7 * reach, 1)
  graphics::axis(2, c(-tick, 0, tick), sprintf("%g", c(-tick, 0, tick)), gap.axis = 0)
  graphics::box()
}

# At most 30 of the largest. Equal sizes are all in or all out, or their order would make a pattern.
is_leading <- function(size) {
  rank(-size, ties.method = "max") <= 30
}

plot_counts <- function(x, add_title) {
  at <- live_bins(x)
  observed <- unname(x$observed)[at]
  expected <- unname(x$expected)[at]
  residuals <- unname(x$residuals)[at]
  notable <- length(at) < 3000 | is_leading(observed) | is_leading(abs(residuals))
  scale <- count_scale(observed, expected)
  ticks <- bin_ticks(x$labels, at)
  left <- margin_for(c(axis_numbers(scale$ticks), sprintf("%g", -signif(max(abs(residuals)), 1))))
  graphics::par(mar = c(ticks$margin, left + 1.6, 3.2, 1.5))
  graphics::plot.new()
  whole <- graphics::par("plt")
  heights <- whole[3] + c(0.24, 0.28) * (whole[4] - whole[3])

  graphics::par(plt = replace(whole, 3, heights[2]), new = TRUE)
  graphics::plot.new()
  count_panel(at, observed, expected, scale, notable)
  graphics::title(ylab = "count", line = left + 0.2)
  add_title()

  graphics::par(plt = replace(whole, 4, heights[1]), new = TRUE)
  graphics::plot.new()
  residual_panel(at, residuals, notable)
  graphics::title(ylab = "residual", line = left + 0.2)
  bin_axis(ticks)
}

plot_ranks <- function(x, add_title) {
  seen <- which(x$observed > 0)
  possible <- which(x$expected > 0)
  counts <- pmax(range(x$observed[seen], x$expected[possible]), 0.01)
  left <- margin_for(c(format_count(counts[2]), "0.01"))
  graphics::par(mar = c(3.8, left + 1.6, 3.2, 1.5))
  graphics::plot(
    seen, x$observed[seen],
    log = "xy", xlim = c(1, max(2, length(x$observed))), ylim = counts, axes = FALSE,
    xlab = "rank", ylab = "", pch = 16, cex = if (length(seen) < 200) 1 else 0.6,
    col = observed_colour
  )
  graphics::lines(possible, x$expected[possible], col = expected_colour, lwd = 2)
  number_axis(1)
  number_axis(2)
  graphics::box()
  graphics::title(ylab = "count", line = left + 0.2)
  add_legend(16, horizontal = FALSE)
  add_title()
}
