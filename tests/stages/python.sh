# The Python package and the command.
# PyPI: project

use_python
run_pytest tests/python
