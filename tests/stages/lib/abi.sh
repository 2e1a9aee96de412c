# The ABI of the installed library, against the baseline in tests/abi.

ABI_BASELINE=tests/abi/libgof.abi
ABI_CONSTANTS=tests/abi/constants.txt

abi_dump() {
    abidw --headers-dir "$WORK/prefix/include" --drop-private-types --exported-interfaces-only \
        --drop-undefined-syms --no-corpus-path --no-comp-dir-path --no-show-locs --short-locs \
        --no-elf-needed --type-id-style hash "$WORK/prefix/lib/libgof.so"
}

# abi_compare BASELINE: new functions are no break.
abi_compare() {
    abi_dump >"$RUN/libgof.abi"
    abidiff --no-added-syms "$1" "$RUN/libgof.abi"
}

# Programs compile these in, and abidiff does not see them.
constants_dump() {
    grep -oE 'GOF_[A-Z0-9_]+ = [0-9]+|GOF_(DEFAULT|FITTED) [^ ]+$' libgof/include/gof.h
}

constants_compare() {
    none_of grep -Fxv -f <(constants_dump) "$ABI_CONSTANTS"
}
