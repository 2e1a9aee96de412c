"""One test."""

from __future__ import annotations

from dataclasses import replace

from ._arguments import named_data
from ._errors import collected_notes
from ._models.reading import Given, read_one
from ._models.resolve import resolve
from ._native.options import Options
from ._native.progress import ProgressOption
from ._native.single import run_test
from ._results.single import GofResult
from ._statistics import DEFAULT_STATISTICS, Statistics, statistics_for


@named_data(
    "gof_test(model, counts=...) for a number in each bin, or gof_test(model, draws=...) for an "
    "item for each observation"
)
def gof_test(
    model: object,
    *,
    counts: object = None,
    draws: object = None,
    samples: object = None,
    data: object = None,
    labels: object = None,
    statistics: Statistics = DEFAULT_STATISTICS,
    simulations: int = 100_000,
    seed: int | None = None,
    rng: object = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    conditional: bool = False,
    method: str = "simulate",
    alternative: str = "two-sided",
    mid_p: bool = False,
    stop_after: int | None = None,
    executor: object = None,
    verdict: bool = True,
) -> GofResult:
    """Test whether data fits a model.

    The model is fitted by maximum likelihood. Data sets are then drawn from the fit, each is
    refitted, and the P-value is the share whose statistic is at least the observed one.

    Parameters
    ----------
    model : Model, str, probabilities or scipy.stats distribution
        A model such as ``Poisson()``, its name, probabilities as a sequence or a mapping, or
        a frozen discrete distribution.
    counts : sequence, array, mapping, Series or DataFrame
        The number of draws in each bin. Labels are matched to the model's.
    draws : sequence, array, Series or DataFrame
        In place of `counts`, one item per observation: a pair for a two-way table.
    samples : sequence, mapping or DataFrame
        In place of `counts`, two or more samples of draws, of any lengths. Each becomes a row
        of a table, for `Homogeneity`.
    data : DataFrame or mapping of columns, optional
        With it, `counts`, `draws`, `samples` and `labels` each name one column or a list of
        them, and nothing is guessed.
    labels : name, list of names, or sequence
        What labels the lines of `counts`: one column, or two for a table with a line for each
        cell. Lines with equal labels are added.
    statistics : sequence of str or CressieRead
        Any of "rms", "g2", "chi2", "ft", "nll", "ks" and "peak". They share the simulations.
        The overall P-value covers those given, and by default the first four and "peak".
        A `Tail` has "ks" alone by default.
    simulations : int
        How many data sets to draw.
    seed : int, optional
        In [0, 2**53). It gives the same result on every machine and in every language.
    rng : numpy.random.Generator or a seed for one, optional
        Draws `seed`. With neither, a seed is drawn and recorded in the result.
    threads : int, optional
        The most threads to use; by default, the cores that the process may use.
    progress : bool or callable, optional
        By default a bar appears on long interactive runs. True forces it and False silences
        it. A function is called with (done, total), and can cancel the run by raising. `total`
        is 0 while it is unknown, as when an exact sum is being sized, so check before dividing.
    conditional : bool
        Hold the margins, the allele counts or the pair totals fixed, as Fisher's test does.
    method : {"simulate", "exact", "auto"}
        "exact" sums the probabilities of the tables, where that is feasible. "auto" does so
        where that is quick, and otherwise simulates. ``result.method`` says which was used.
    alternative : {"two-sided", "greater", "less"}
        A one-sided test has the one statistic "score". "greater" is too many in the first of
        two bins, a rising trend in a table, too few heterozygotes, more above the diagonal
        than below it, or too much spread for a family. The result says which, by your labels.
    mid_p : bool
        Count half of the tables that tie with the data.
    stop_after : int, optional
        End each statistic's run at this many hits, with Besag and Clifford's P-value.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where to run the simulations. The result is the same as a local run's.
    verdict : bool
        False leaves out the overall P-value, the self-check, the bins' P-values and the size
        of the misfit, and is a little faster.

    Returns
    -------
    GofResult

    Examples
    --------
    >>> result = libgof.gof_test("poisson", counts=[109, 65, 22, 3, 1], seed=1)
    >>> round(result.parameters["mean"], 2)
    0.61
    >>> result["g2"].pvalue > 0.05
    True
    >>> survey = {"dose": [10, 20, 40], "yes": [8, 9, 15], "no": [12, 11, 5]}
    >>> libgof.gof_test("independence", data=survey, counts=["yes", "no"], labels="dose").n
    60
    """
    given = Given(counts, draws, samples, data, labels).checked()
    options = Options(
        statistics=statistics_for(model, statistics, alternative),
        simulations=simulations,
        seed=seed,
        rng=rng,
        threads=threads,
        progress=progress,
        executor=executor,
        conditional=conditional,
        method=method,
        alternative=alternative,
        mid_p=mid_p,
        stop_after=stop_after,
        verdict=verdict,
    )
    with collected_notes() as notes:
        model = resolve(model)
        table = read_one(model, given)
        binned = model._bin(table, ordered=any(item.name == "ks" for item in options.statistics))
        result = run_test(binned.model._sized(binned, int(binned.values.sum())), options)
    return replace(result, notes=tuple(notes))
