"""Progress, and stopping a run."""

import ctypes
import gc
import io
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import libgof as g
from libgof._native import progress

ENDLESS = 10**14
ZIPF = 5000 // np.arange(1, 2001)
JOBS = {
    "test": lambda **k: g.gof_test("poisson", counts=[9, 6, 3], simulations=ENDLESS, **k),
    "ranked": lambda **k: g.gof_test(g.Ranked(g.PowerLaw()), counts=ZIPF, simulations=ENDLESS, **k),
    "many": lambda **k: g.gof_test_many("uniform", counts=[[9, 6]] * 5, simulations=ENDLESS, **k),
    "power": lambda **k: g.gof_power(
        "uniform", ZIPF / ZIPF.sum(), n=range(10**4, 10**6, 10**3), **k
    ),
}


class Enough(Exception):
    pass


def stop(done, total):
    raise Enough


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("threads", [1, 3])
def test_ctrl_c_ends_a_run(job, threads):
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    # A shell starts a background job with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            JOBS[job](threads=threads, progress=False)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def test_stopping_a_run_stops_its_tasks_on_a_thread_pool():
    class Interrupted(ThreadPoolExecutor):
        def submit(self, *arguments):
            if futures:
                started.wait()
                raise KeyboardInterrupt
            futures.append(super().submit(lambda f, *rest: started.set() or f(*rest), *arguments))
            return futures[0]

    futures, started = [], threading.Event()
    with Interrupted(2) as pool, pytest.raises(KeyboardInterrupt):
        # A test's first tasks end at once, but a batch's task is a whole table.
        g.gof_test_many("uniform", counts=[[5, 9, 7]] * 2, simulations=10**12, executor=pool)
    assert futures[0].exception() is not None


class HeapUse(ctypes.Structure):
    _fields_ = (("words", ctypes.c_size_t * 10),)


def heap_bytes():
    try:
        mallinfo2 = ctypes.CDLL(None).mallinfo2
    except AttributeError:
        pytest.skip("only glibc tells how much of the heap is in use")
    mallinfo2.restype = HeapUse
    gc.collect()
    words = mallinfo2().words
    return words[4] + words[7]  # mapped and allocated


@pytest.mark.parametrize("job", JOBS)
def test_a_stopped_run_leaks_nothing(job):
    growth = []
    gc.freeze()  # so that each collection has only the run's own objects to look at
    for _ in range(5):
        before = heap_bytes()
        with pytest.raises(Enough):
            JOBS[job](threads=2, progress=stop)
        growth.append(heap_bytes() - before)
    gc.unfreeze()
    # Caches grow now and then, but a leak grows every time. A generator's state alone is 16 kB.
    assert min(growth) < 1000


def test_a_callback_sees_the_run_advance():
    seen = []

    def watch(done, total):
        seen.append((done, total, threading.get_ident()))
        if len(seen) > 2 and done > seen[0][0]:
            raise Enough

    with pytest.raises(Enough):
        JOBS["test"](threads=2, progress=watch)
    assert seen == sorted(seen)
    assert {report[1:] for report in seen} == {(ENDLESS, threading.get_ident())}


def test_even_a_short_run_reports_its_end(run):
    seen = []
    run("uniform", counts=[1, 2], progress=lambda *report: seen.append(report))
    assert seen[-1] == (500, 500)


@pytest.mark.parametrize(
    ("option", "terminal", "delay", "shown"),
    [
        (None, True, 0, True),
        (None, True, 1e9, False),
        (None, False, 0, False),
        (False, True, 0, False),
        (True, False, 1e9, True),
    ],
)
def test_when_a_bar_appears(monkeypatch, capsys, option, terminal, delay, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", delay)
    report = progress.Progress.report
    monkeypatch.setattr(progress.Progress, "report", lambda *a: report(*a) or stop(*a[1:]))
    with pytest.raises(Enough):
        JOBS["test"](progress=option)
    assert ("%|" in stream.getvalue()) is shown
    assert bool(stream.getvalue()) is shown
    assert not capsys.readouterr().out


def test_the_total_is_0_while_an_exact_sum_is_sized():
    def stop(done, total):
        raise Enough(total)

    counts = np.arange(30).reshape(5, 6) % 7 + 2
    with pytest.raises(Enough, match=r"^0$"):
        g.gof_test("independence", counts=counts, conditional=True, method="exact", progress=stop)
    assert "is 0 while it is unknown" in g.gof_test.__doc__
