# ruff and mypy.
# PyPI: project

check "ruff check" ruff check --no-cache .
check "ruff format" ruff format --no-cache --check .
check "mypy" mypy --strict --cache-dir="$WORK/mypy"
