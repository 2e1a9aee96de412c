# The C tests under the address, undefined-behaviour and thread sanitizers, and a short fuzz.
# Debian: clang libclang-rt-dev llvm

require clang
source tests/stages/lib/sanitize.sh

build_with_address_sanitizer c-tests tests/c/fuzz_api
run_meson_tests address
check "fuzzing" fuzz -seed=1 -runs=3000

CC=clang configure thread -Dtests=true -Doptimization=s -Ddebug=true -Db_sanitize=thread \
    "${ONE_UNIT[@]}" -Db_lundef=false -Dc_args=-DGOF_NO_VECTORS
build thread tests/c/test_threads
run_meson_tests thread threads
