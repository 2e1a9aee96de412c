# What every stage can use. A stage runs from the top of the checkout, and counts
# its results with `tally`, `check`, `run_pytest` or `run_meson_tests`.

# Matches the fused multiply-adds of x86-64 and aarch64 in objdump's output.
FUSED='\s(vfn?m(add|sub)|fn?m(add|sub)\s|fml[as]\s)'

# tally PASSED FAILED SKIPPED
tally() {
    echo "$1 $2 $3" >>"$RUN/$STAGE.tally"
}

# check DESCRIPTION COMMAND...: one test. The command may be a function, which
# ends at its first failure.
check() {
    local description=$1 start=$SECONDS status
    shift
    set +e
    (
        set -e
        "$@"
    )
    status=$?
    set -e
    if ((status == 0)); then
        echo "ok: $description ($((SECONDS - start)) s)"
        tally 1 0 0
    else
        echo "FAILED: $description"
        tally 0 1 0
    fi
}

# require PROGRAM...: without one the stage is skipped, or in CI fails.
require() {
    local program
    for program in "$@"; do
        command -v "$program" >/dev/null && continue
        echo "$program is missing. On Debian this stage needs:" \
            $(sed -n 's/^# Debian: //p' "tests/stages/$STAGE.sh")
        [[ -z ${CI:-} ]] || exit 1
        tally 0 0 1
        exit 0
    done
}

# none_of COMMAND...: fails if the filter finds any line in its input.
none_of() {
    local found
    found=$("$@") || (($? == 1))
    [[ -z $found ]] || {
        echo "$found" | head -n 20
        return 1
    }
}

run_pytest() {
    local report=$RUN/$STAGE.xml status=0
    python -m pytest -q -rfEs --durations=10 -p no:cacheprovider --junitxml="$report" "$@" || status=$?
    python - "$report" "$status" >>"$RUN/$STAGE.tally" <<'END'
import sys
from xml.etree import ElementTree
counts = ElementTree.parse(sys.argv[1]).find("testsuite").attrib
failed, skipped = int(counts["failures"]) + int(counts["errors"]), int(counts["skipped"])
print(int(counts["tests"]) - failed - skipped, failed or int(sys.argv[2] != "0"), skipped)
END
}

# configure NAME OPTION...: a Meson build in $WORK/NAME. Warnings are errors in CI.
configure() {
    local folder=$WORK/$1 werror=false
    shift
    [[ -z ${CI:-} ]] || werror=true
    rm -rf "$folder"
    meson setup "$folder" -Dwarning_level=3 -Dwerror=$werror "$@" >"$folder.log" 2>&1 || {
        cat "$folder.log"
        return 1
    }
}

# For `configure`: the core as one file, which compiles in half the time.
ONE_UNIT=(-Dunity=on -Dunity_size=1000)

# build NAME [TARGET...]
build() {
    ninja --quiet -j2 -C "$WORK/$1" "${@:2}"
}

# run_meson_tests NAME [ARGUMENT...]: for tests that are already built.
run_meson_tests() {
    local folder=$WORK/$1 failed=0
    shift
    meson test -C "$folder" --no-rebuild --num-processes 1 --print-errorlogs "$@" || failed=1
    tally "$(grep -c '^ok ' "$folder/meson-logs/testlog.txt")" $failed 0
}

# once PRODUCT: runs make_PRODUCT, unless another stage of this run has.
once() {
    (
        flock 9
        if [[ ! -e $RUN/$1.made ]]; then
            "make_$1"
            touch "$RUN/$1.made"
        fi
    ) 9>"$RUN/$1.lock"
}

make_python() {
    python -m pip install -q --disable-pip-version-check --no-build-isolation --no-deps \
        --force-reinstall .
}

use_python() {
    once python
}

export LIBGOF_R_LIBRARY=$WORK/r-library

make_r() {
    tests/r/check install
}

use_r() {
    require R
    once r
    export R_LIBS=$LIBGOF_R_LIBRARY${R_LIBS:+:$R_LIBS}
}

# Builds the library and the C tests in $WORK/c, and installs the library in $WORK/prefix.
make_c() {
    rm -rf "$WORK/prefix"
    configure c --prefix="$WORK/prefix" --libdir=lib -Dtests=true -Ddebug=true
    build c
    meson install -C "$WORK/c" --no-rebuild --quiet
}

use_c() {
    once c
    export PKG_CONFIG_PATH=$WORK/prefix/lib/pkgconfig LD_LIBRARY_PATH=$WORK/prefix/lib
}
