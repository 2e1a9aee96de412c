# Rewrites the ABI baseline in tests/abi. Runs only when named.
# Debian: abigail-tools

require abidw
use_c
source tests/stages/lib/abi.sh

abi_dump >"$ABI_BASELINE"
constants_dump >"$ABI_CONSTANTS"
check "the baseline has no path of this machine" none_of grep "='/" "$ABI_BASELINE"
