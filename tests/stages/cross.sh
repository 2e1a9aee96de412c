# The same bits from C, Python and R.
# Debian: r-base-dev libtirpc-dev
# PyPI: project

use_python
use_r
use_c

# rpy2 3.6 does not import with an R before 4.4.
rpy2=$(Rscript -e 'cat(if (getRversion() < "4.4") "rpy2==3.5.17" else "rpy2>=3.6")')
export RPY2_CFFI_MODE=ABI
python -m pip install -q --disable-pip-version-check "$rpy2"

# R allows no -ffp-contract=off, and AVX-512 brings FMA with it.
has_no_fma() {
    objdump -d "$LIBGOF_R_LIBRARY/libgof/libs/libgof.so" | none_of grep -E "$FUSED"
}

check "the R package has no fused multiply-add" has_no_fma
LIBGOF_ANSWERS=$WORK/c/tests/c/answers run_pytest tests/cross
