# The C tests, optimised.

use_c
run_meson_tests c
