# lintr.
# Debian: r-base-dev r-cran-lintr r-cran-testthat

require R
# lintr reads an installed copy, and this one is its own, so no other stage sees it change.
LIBGOF_R_LIBRARY=$WORK/r-lint check "lintr" tests/r/check lint
R_LIBS=$WORK/r-lint check "lintr on the cross-language tests" Rscript -e '
    options(lintr.linter_file = normalizePath("r-package/.lintr"))
    lints <- lintr::lint_dir("tests/cross")
    print(lints)
    quit(status = length(lints) > 0)'
