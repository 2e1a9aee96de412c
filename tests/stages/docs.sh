# The examples and links in README.md and docs/.
# Debian: r-base-dev r-cran-broom
# PyPI: project

use_python
use_r
use_c
run_pytest tests/docs
