# Fuzzes the C API for LIBGOF_FUZZ_SECONDS, by default 300. Runs only when named.
# Debian: clang libclang-rt-dev llvm

require clang
source tests/stages/lib/sanitize.sh

build_with_address_sanitizer tests/c/fuzz_api
mkdir -p "$WORK/corpus"
check "fuzzing" fuzz -max_total_time="${LIBGOF_FUZZ_SECONDS:-300}" "$WORK/corpus"
