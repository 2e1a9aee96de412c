# A minute or two: the C tests, and Python's of the numbers and results. It rebuilds only what changed.
# PyPI: project

[[ -f $WORK/quick/build.ninja ]] || configure quick -Dpython=true -Dtests=true -Doptimization=1
build quick python-extension c-tests

rm -rf "$WORK/quick-site"
mkdir "$WORK/quick-site"
cp -R python/libgof python/_libgof_launch.py "$WORK/quick-site"
cp "$WORK"/quick/python/_gof*.so "$WORK/quick-site/libgof"

run_meson_tests quick >"$RUN/quick-c.log" &
PYTHONPATH=$WORK/quick-site run_pytest --durations=0 --durations-min=5 tests/python/{core,exact,verdict} \
    tests/python/models/test_{family,structured}_fits.py \
    tests/python/api/test_{input_cases,reference_values,results}.py
wait $!
cat "$RUN/quick-c.log"
