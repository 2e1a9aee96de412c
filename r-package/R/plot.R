# What the plots share. Each stays inside one figure region, so that it works under par(mfrow).

observed_colour <- "#6baed6"
expected_colour <- "#b2331b"
mean_colour <- "#08306b"

# Past this many bins, not every one gets a label.
most_ticks <- 30

# Sets graphical parameters, and returns a function that puts the old ones back.
set_parameters <- function(...) {
  defaults <- list(las = 1, mgp = c(2.4, 0.6, 0), tcl = -0.3)
  old <- graphics::par(utils::modifyList(defaults, list(...)))
  old$mar <- old[["mar"]] %||% graphics::par("mar")
  function() graphics::par(old)
}

# The lines of margin that text needs when it stands out from an axis.
margin_for <- function(text) {
  width <- max(graphics::strwidth(text, "inches", cex = graphics::par("cex.axis")))
  width / graphics::par("csi") + 1
}

axis_numbers <- function(at) {
  ifelse(at == round(at) & abs(at) < 1e9, format_count(at), sprintf("%g", at))
}

# Ranks and numbers of draws run along the bottom, and get ticks only at whole numbers.
number_axis <- function(side) {
  at <- graphics::axTicks(side)
  whole <- at[at == round(at)]
  if (side == 1 && length(whole) > 1) at <- whole
  graphics::axis(side, at, axis_numbers(at))
}

# The bins to label among `shown`, their text, and whether it is too wide to lie along the axis.
bin_ticks <- function(labels, shown = seq_along(labels)) {
  at <- shown
  if (length(shown) > most_ticks) {
    # Consecutive numbers get round ones for ticks.
    ends <- shown[c(1, length(shown) - 1)]
    shift <- suppressWarnings(as.double(labels[ends])) - ends
    numbered <- isTRUE(shift[1] == shift[2])
    at <- if (numbered) pretty(shown + shift[1]) - shift[1] else c(shown[1], pretty(shown, 12))
    at <- intersect(at, shown)
  }
  text <- format_label(labels[at], 18)
  room <- graphics::par("fin")[1] - 7 * graphics::par("csi")
  upright <- length(at) * max(graphics::strwidth(paste(text, ""), "inches")) > room
  margin <- if (upright) margin_for(text) + 0.3 else 2.2
  list(at = at, text = text, upright = upright, margin = margin)
}

bin_axis <- function(ticks) {
  graphics::axis(1, ticks$at, ticks$text, las = if (ticks$upright) 2 else 1, gap.axis = 0)
}

# The title of a plot has the model on one line and `detail` on the next, unless `main` is given.
add_title <- function(main, model, detail) {
  if (is.null(main)) {
    main <- paste0(format_label(model, 64), "\n", detail)
  }
  width <- max(graphics::strwidth(main, "inches"))
  room <- 2 * (1 - mean(graphics::par("plt")[1:2])) * graphics::par("fin")[1]
  graphics::title(main, font.main = 1, cex.main = min(1, 0.95 * room / width), line = 0.8)
}

#' @rdname gof_result
#' @export
plot.gof_result <- function(x, main = NULL, ...) {
  check_format_version(x)
  restore <- set_parameters(...)
  on.exit(restore())
  p_value <- format_p_values(x$tests[1, ])$value
  detail <- sprintf(
    "n = %s, %s P %s", format_count(x$n), format_statistic(x$tests$name[1]),
    if (startsWith(p_value, "<")) p_value else paste("=", p_value)
  )
  draw <- switch(x$layout,
    ranks = plot_ranks,
    table = ,
    genotypes = plot_table,
    plot_counts
  )
  draw(x, function() add_title(main, x$model, detail))
  invisible(x)
}

#' @export
plot.gof_power <- function(x, main = NULL, ...) {
  check_format_version(x)
  restore <- set_parameters(...)
  on.exit(restore())
  graphics::par(mar = c(3.8, 3.8, 3.2, 1.5))
  graphics::plot(
    range(x$n), c(0, 1),
    type = "n", log = if (max(x$n) >= 20 * min(x$n)) "x" else "", xaxt = "n",
    xlab = "number of draws", ylab = "power"
  )
  number_axis(1)
  graphics::abline(h = x$alpha, lty = 3, col = "grey50")
  names <- unique(x$tests$name)
  colours <- rep_len(grDevices::palette.colors(8)[c(6, 7, 4, 8, 2, 3, 1)], length(names))
  symbols <- rep_len(c(16, 15, 18, 17, 1, 0), length(names))
  for (i in seq_along(names)) {
    one <- x$tests[x$tests$name == names[i], ][order(x$n), ]
    graphics::lines(one$n, one$power, type = "o", col = colours[i], pch = symbols[i])
    error <- 2 * one$stderr
    graphics::segments(one$n, one$power - error, y1 = one$power + error, col = colours[i])
  }
  graphics::legend(
    if (mean(x$tests$power) > 0.3) "bottomright" else "topleft", format_statistic(names),
    col = colours, pch = symbols, lty = 1, bty = "n", inset = c(0.02, 0.08)
  )
  add_title(main, x$model, sprintf("alpha = %g", x$alpha))
  invisible(x)
}

#' @export
plot.gof_sample_size <- function(x, main = NULL, ...) {
  check_format_version(x)
  restore <- set_parameters(...)
  on.exit(restore())
  names <- format_statistic(x$tests$name)
  n <- ifelse(x$tests$reached, x$tests$n, 0)
  graphics::par(mar = c(3.8, margin_for(names) + 0.5, 3.2, 1.5))
  at <- graphics::barplot(
    rev(n),
    names.arg = rev(names), horiz = TRUE, col = observed_colour, border = NA, xaxt = "n",
    xlim = c(0, 1.25 * max(n, 1)), xlab = "number of draws"
  )
  number_axis(1)
  graphics::text(rev(n), at, rev(format_needed(x)), pos = 4, xpd = TRUE)
  add_title(main, x$model, sprintf("alpha = %g, power = %g", x$alpha, x$target_power))
  invisible(x)
}
