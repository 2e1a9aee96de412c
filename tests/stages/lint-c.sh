# clang-format and clang-tidy. The builds of the other stages check the warnings.
# Debian: clang-tidy r-base-dev
# PyPI: clang-format==14.0.6

require clang-tidy R

sources() {
    git ls-files --cached --others --exclude-standard "$@"
}

# tidy FILES FLAG...: a process for each file, since the analyser mistakes a va_list in any file
# but its first. Its search has the budget of its own shallow mode.
tidy() {
    xargs -I{} clang-tidy --quiet {} -- -std=c99 -Ilibgof/include -Ilibgof/src "${@:2}" \
        -Xclang -analyzer-config -Xclang max-nodes=75000 <<<"$1" 2>&1 | sed '/ generated\.$/d'
}

check "clang-format" clang-format --dry-run --Werror $(sources '*.c' '*.h')
# The vector kernels are the portable ones' own text, and their headers are slow to read.
check "clang-tidy on the core" tidy "$(sources 'libgof/*.c')" -DGOF_NO_VECTORS
check "clang-tidy on the R binding" tidy "$(sources 'r-package/*.c' ':!r-package/src/core.c')" \
    $(R CMD config --cppflags | sed 's/-I/-isystem /g')
