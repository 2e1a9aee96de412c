"""Exact conditional tests beside fisher.test, HWxtest and plink2, each on one thread."""

import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import peers
import timing
from table import begin, marked, show

import libgof

TABLES = {
    "job satisfaction, 4 x 4": [[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 14, 12], [0, 1, 9, 11]],
    "Mehta and Patel's 5 x 7": [
        [1, 2, 2, 1, 1, 0, 1],
        [2, 0, 0, 2, 3, 0, 0],
        [0, 1, 1, 1, 2, 7, 3],
        [1, 1, 2, 0, 0, 0, 1],
        [0, 1, 1, 1, 1, 0, 0],
    ],
    "party by gender, 2 x 3": [[762, 327, 468], [484, 239, 477]],
}
GENOTYPES = {
    "four alleles": [0, 3, 1, 5, 18, 1, 3, 7, 5, 2],
    "eight alleles": [
        3,
        4,
        2,
        2,
        2,
        2,
        3,
        3,
        2,
        1,
        0,
        1,
        *[0] * 8,
        1,
        0,
        0,
        1,
        *[0] * 7,
        2,
        1,
        0,
        0,
        0,
    ],
}
# HWxtest's seconds on another machine, for where it is not installed.
RECORDED = {"four alleles": 0.0039, "eight alleles": 6.0}
LOCI, PEOPLE = 100_000, 10_000
OPTIONS = {
    "conditional": True,
    "method": "exact",
    "threads": 1,
    "verdict": False,
    "progress": False,
}


def _best(*runs, turns=20):
    """The least time of each, taken in rotation."""
    return np.min([[timing.elapsed(run) for run in runs] for _ in range(turns)], axis=0)


def _row(name, baseline, ours, theirs=None):
    cells = ["not run", ""]
    if theirs is not None:
        cells = [f"{1e3 * theirs:,.1f}", marked(f"{theirs / ours:,.1f}x", theirs >= 2 * ours)]
    show(name, f"{1e3 * ours:,.2f}", baseline, *cells)


def _write_plink_files(stem, loci):
    """A .bed file has two bits for each person, by locus."""
    codes = np.array([0, 2, 3], np.uint8)
    with Path(f"{stem}.bed").open("wb") as bed:
        bed.write(b"\x6c\x1b\x01")
        for part in np.array_split(loci, 100):
            words = np.repeat(np.tile(codes, len(part)), part.ravel()).view("<u4")
            bed.write((words | words >> 6 | words >> 12 | words >> 18).astype(np.uint8).tobytes())
    Path(f"{stem}.bim").write_text("".join(f"1 v{i} 0 {i + 1} A C\n" for i in range(LOCI)))
    Path(f"{stem}.fam").write_text("".join(f"p{i} p{i} 0 0 0 -9\n" for i in range(PEOPLE)))


def _beside_plink(loci):
    ours = partial(libgof.gof_test_many, "hardy_weinberg", counts=loci, statistics="nll", **OPTIONS)
    if shutil.which("plink2") is None:
        return _best(ours)
    with tempfile.TemporaryDirectory() as folder:
        stem = f"{folder}/loci"
        _write_plink_files(stem, loci)
        command = ["plink2", "--bfile", stem, "--hardy", "--threads", "1", "--out", stem]
        return _best(ours, partial(subprocess.run, command, check=True, capture_output=True))


def exact(seconds):
    begin("Exact conditional tests", "Work", "ms", "Against", "ms", "ratio")
    for name, table in TABLES.items():
        setup = f"x <- matrix({peers.r_vector(table)}, {len(table)}, byrow = TRUE)"
        theirs = peers.r_rate(setup, "for (i in 1:B) fisher.test(x)", seconds)
        test = partial(libgof.gof_test, "independence", counts=table, statistics="nll", **OPTIONS)
        _row(name, "`fisher.test`", *_best(test), theirs)
    for name, counts in GENOTYPES.items():
        setup = f"library(HWxtest); x <- {peers.r_vector(counts)}"
        call = 'for (i in 1:B) hwx.test(x, method = "exact", detail = 0)'
        theirs = peers.r_rate(setup, call, seconds)
        # HWxtest gives three two-sided P-values at once.
        options = {"statistics": ["nll", "g2", "chi2"], **OPTIONS}
        test = partial(libgof.gof_test, "hardy_weinberg", counts=counts, **options)
        baseline = "HWxtest" + ", as recorded" * (theirs is None)
        _row(name, baseline, *_best(test), theirs or RECORDED[name])
    rng = np.random.default_rng(1)
    p = rng.uniform(0.05, 0.5, LOCI)
    loci = rng.multinomial(PEOPLE, np.column_stack([p * p, 2 * p * (1 - p), (1 - p) ** 2]))
    _row(f"{LOCI:,} loci of {PEOPLE:,}", "`plink2 --hardy`", *_beside_plink(loci))
