"""The tables printed in the paper of Perkins, Tygert and Ward.

Examples
--------
>>> yeast = libgof.datasets.load("yeast")
>>> libgof.gof_test(yeast.model, counts=yeast, seed=1).n
400
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["Dataset", "load", "names"]


@dataclass(frozen=True, eq=False)
class Dataset:
    """A table with its labels and credit. Pass it, or its `counts`, as ``counts=``.

    Attributes
    ----------
    counts : ndarray
    labels : tuple
        Of the bins, or for a two-way table the pair (row labels, column labels).
    model : str
        The name of the model that the paper tests.
    name, description, source : str
    """

    name: str
    counts: NDArray[np.int64]
    labels: tuple[Any, ...]
    model: str
    description: str
    source: str

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.counts, dtype)


_GUO = "Guo and Thompson (1992), Figure {}"
_HEALTH = "Erosheva, Walton and Takeuchi (2007), Table 4"
_ALTERED = f"Perkins, Tygert and Ward, who altered two cells of {_HEALTH}"
_RATINGS = ("excellent", "very good", "good", "fair", "poor")

# fmt: off
_TABLES: dict[str, tuple[str, str, str, list[Any]]] = {
    "alpha_particles": (
        "poisson",
        "Alpha particles from a film of polonium in each of 2,608 intervals of 7.5 seconds",
        "Rutherford, Geiger and Bateman (1910)",
        [57, 203, 383, 525, 532, 408, 273, 139, 45, 27, 10, 4, 0, 1, 1],
    ),
    "yeast": (
        "poisson",
        "Yeast cells in each of 400 squares of a haemacytometer",
        "Student (1907), page 357",
        [0, 20, 43, 53, 86, 70, 54, 37, 18, 10, 5, 2, 2],
    ),
    "rhesus": (
        "hardy_weinberg",
        "Pairs of nine Rhesus haplotypes in 8,297 people",
        _GUO.format(3),
        [1236,
         120, 3,
         18, 0, 0,
         982, 55, 7, 249,
         32, 1, 0, 12, 0,
         2582, 132, 20, 1162, 29, 1312,
         6, 0, 0, 4, 0, 4, 0,
         2, 0, 0, 0, 0, 0, 0, 0,
         115, 5, 2, 53, 1, 149, 0, 0, 4],
    ),
    "genotypes": (
        "hardy_weinberg",
        "45 genotypes of four alleles",
        _GUO.format(2),
        [0,
         3, 1,
         5, 18, 1,
         3, 7, 5, 2],
    ),
    "health": (
        "symmetry",
        "Self-rated health in 335 matched pairs of Asian Americans: US-born in the rows, "
        "foreign-born in the columns",
        _HEALTH,
        [[10, 21, 22, 5, 0],
         [24, 53, 43, 15, 3],
         [21, 43, 34, 11, 0],
         [3, 11, 8, 4, 1],
         [1, 1, 1, 0, 0]],
    ),
    "health_variation_1": (
        "symmetry",
        "The health table with an asymmetry between two large cells",
        _ALTERED,
        [[10, 21, 22, 5, 0],
         [24, 53, 56, 15, 3],
         [21, 30, 34, 11, 0],
         [3, 11, 8, 4, 1],
         [1, 1, 1, 0, 0]],
    ),
    "health_variation_2": (
        "symmetry",
        "The health table with an asymmetry between two small cells",
        _ALTERED,
        [[10, 21, 22, 5, 0],
         [24, 53, 43, 15, 3],
         [21, 43, 34, 19, 0],
         [3, 11, 0, 4, 1],
         [1, 1, 1, 0, 0]],
    ),
}
# fmt: on


def _labels(model: str, bins: int) -> tuple[Any, ...]:
    if model == "symmetry":
        return _RATINGS, _RATINGS
    if model == "hardy_weinberg":
        return tuple(f"{k}/{j}" for j in range(1, bins + 1) for k in range(1, j + 1))[:bins]
    return tuple(range(bins))


def names() -> tuple[str, ...]:
    """Return the names that `load` takes."""
    return tuple(_TABLES)


def load(name: str) -> Dataset:
    """Return a fresh copy of the data set of this name."""
    if name not in _TABLES:
        raise ValueError(f"there is no data set {name!r}; the names are {', '.join(_TABLES)}")
    model, description, source, counts = _TABLES[name]
    labels = _labels(model, len(counts))
    return Dataset(name, np.array(counts, np.int64), labels, model, description, source)
