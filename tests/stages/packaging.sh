# A wheel, an sdist and a git URL, each installed into a fresh environment.
# PyPI: project

use_python
run_pytest tests/python -m packaging
