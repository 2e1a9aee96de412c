"""Recompute the tables and figures of Perkins, Tygert and Ward (arXiv:1108.4126).

Prints the tables, and writes them with the figures and every number. Needs Matplotlib.
"""

import argparse
import os
import platform
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

import paper_figures
import paper_power
import paper_pvalues
import paper_tables
from paper_common import Comparison, Curve, Results, Settings

Item = TypeVar("Item", Comparison, Curve)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("paper"), help="default: ./paper")
    parser.add_argument(
        "--data",
        type=Path,
        help=f"a folder with {paper_pvalues.WORDS} and {paper_pvalues.MOTHS}, for sections 4.2 "
        "and 4.7, which are otherwise left out",
    )
    parser.add_argument(
        "--page",
        type=Path,
        help="a Markdown page whose marked tables are rewritten; the figures then go to the "
        "folder figures beside it",
    )
    parser.add_argument("--quick", action="store_true", help="few simulations and few points")
    parser.add_argument(
        "--redraw", action="store_true", help="compute nothing, and use the output's results.json"
    )
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument("--threads", type=int, help="default: every core")
    arguments = parser.parse_args()
    needed = [arguments.output / "results.json"] if arguments.redraw else []
    if arguments.data is not None:
        needed += [arguments.data / paper_pvalues.WORDS, arguments.data / paper_pvalues.MOTHS]
    if arguments.page is not None:
        needed.append(arguments.page)
    for path in needed:
        if not path.is_file():
            parser.error(f"there is no file {path}")
    return arguments


def collect(items: Iterable[Item]) -> list[Item]:
    """Compute the items in turn, and say how much CPU time each took."""
    done = []
    start = time.process_time()
    for item in items:
        end = time.process_time()
        print(f"{end - start:7.1f} s  {item.section} {item.title}", file=sys.stderr)
        done.append(item)
        start = end
    return done


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text(encoding="utf-8").splitlines() if info.is_file() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores"


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB"


def since(wall: float, cpu: float) -> str:
    return f"{time.perf_counter() - wall:.2f} s ({time.process_time() - cpu:.2f} s of CPU time)"


def compute(settings: Settings) -> Results:
    start = time.perf_counter(), time.process_time()
    paper_power.sample_size(paper_power.EXAMPLES["5.1.1"], 128, settings)
    costs = {"The search of 5.1.1 at m = 128, four statistics": since(*start)}
    comparisons = collect(paper_pvalues.comparisons(settings))
    curves = collect(paper_pvalues.curves(settings)) + collect(paper_power.curves(settings))
    costs["Every table and curve"] = since(*start)
    costs["Peak memory"] = peak_memory()
    costs["Machine"] = machine()
    return Results(comparisons, list(paper_pvalues.fits(settings)), curves, costs)


def main() -> None:
    arguments = parse_arguments()
    output: Path = arguments.output
    page: Path | None = arguments.page
    output.mkdir(parents=True, exist_ok=True)
    if not arguments.redraw:
        if arguments.data is None:
            print("Sections 4.2 and 4.7 are left out: they need --data.", file=sys.stderr)
        settings = Settings(arguments.quick, arguments.data, arguments.seed, arguments.threads)
        compute(settings).save(output / "results.json")

    results = Results.load(output / "results.json")
    tables = paper_tables.tables(results)
    text = "\n".join(tables.values())
    (output / "tables.md").write_text(text, encoding="utf-8")
    print(text, end="")
    paper_figures.draw_all(results, output if page is None else page.parent / "figures")
    if page is not None:
        paper_tables.rewrite(page, tables)


if __name__ == "__main__":
    main()
