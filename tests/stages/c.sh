# The C tests, optimised.

use_c_tests
run_meson_tests c
