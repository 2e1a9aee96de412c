# Saves tables in the ways that R does. A file's name starts with its kind.
setwd(commandArgs(trailingOnly = TRUE))

save_all <- function(x, name) {
  path <- function(way) paste0(name, "_", way)
  write.csv(x, path("default.csv"))
  write.csv2(x, path("semicolons.csv"), fileEncoding = "UTF-16LE")
  write.table(x, path("default.txt"))
  write.table(x, path("unquoted.txt"), quote = FALSE)
  write.table(x, path("tabs.txt"), sep = "\t", quote = FALSE)
  write.table(x, path("corner.txt"), sep = "\t", col.names = NA)
  if (is.data.frame(x)) {
    write.csv(x, path("bare.csv"), row.names = FALSE)
    write.table(x, path("bare.txt"), row.names = FALSE)
  }
  capture.output(print(x), file = path("printed.txt"))
}

deaths <- rep(0:4, c(109, 65, 22, 3, 1))
save_all(table(deaths), "kicks_table")
save_all(as.data.frame(table(deaths)), "kicks_frame")
save_all(data.frame(deaths = 0:4, corps = c(109, 65, 22, 3, 1)), "kicks_named")
write.csv(addmargins(table(deaths)), "kicks_margins.csv")
write.csv(table(c(deaths, NA), useNA = "ifany"), "kicks_missing.csv")
write.csv(c(table(deaths)), "kicks_vector.csv")

save_all(data.frame(deaths), "deaths_frame")
write.csv(deaths, "deaths_vector.csv")
write(deaths, "deaths_wrapped.txt", ncolumns = 7)
cat(deaths, file = "deaths_line.txt")
writeLines(as.character(deaths), "deaths_lines.txt")

colours <- c(blue = 1e5, green = 7, red = 1250)
write.csv(colours, "colours_vector.csv")
write.table(colours, "colours_vector.txt")
capture.output(print(colours), file = "colours_vector_printed.txt")
sales <- data.frame(colour = names(colours), n = unname(colours))
save_all(sales, "colours_frame")

cells <- c(30, 12, 7, 25, 40, 9)
people <- data.frame(
  smoker = rep(rep(c("no", "yes"), 3), cells),
  state = rep(rep(c("dead", "ill", "well"), each = 2), cells)
)
save_all(table(people), "smokers_table")
save_all(addmargins(table(people)), "smokers_margins")
save_all(as.data.frame(table(people)), "smokers_long")
write.csv(as.data.frame(addmargins(table(people))), "smokers_long_margins.csv")
write.ftable(ftable(table(people)), "smokers_flat.txt")
save_all(people, "people_frame")

save_all(matrix(cells, 2), "matrix_plain")
write(t(matrix(cells, 2)), "matrix_written.txt", ncolumns = 3)
