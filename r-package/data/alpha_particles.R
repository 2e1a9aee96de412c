alpha_particles <- stats::setNames(
  c(57, 203, 383, 525, 532, 408, 273, 139, 45, 27, 10, 4, 0, 1, 1),
  0:14
)
