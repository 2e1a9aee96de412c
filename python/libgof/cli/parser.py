"""The command's options and help."""

from __future__ import annotations

import argparse
import difflib
import math
import re
import sys
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn

import libgof

from .models import MODELS, OF_AXES, PER_BIN, RANGE, flag

_EXAMPLES = {
    "test": """\
  gof test hardy_weinberg --dataset rhesus
  gof test fixed --weights 9,3,3,1 --counts 315,108,101,32 --method exact
  gof test poisson --counts kicks.csv --plot kicks.png
  gof test benford --draws ledger.xlsx --column amount --json
  gof test poisson --draws sites.xlsx --column seen --by site --output out.html
  gof test independence --counts '3,1;1,3' --conditional --statistics nll
  sort words.txt | uniq -c | gof test ranked power_law --head 3 --counts -""",
    "compare": """\
  gof compare --draws visits.csv --plot fits.png
  gof compare poisson negative_binomial hurdle poisson --counts 447,132,42,21,3,2
  gof compare tail power_law tail log_normal --counts degrees.csv
  gof compare 'binomial(prob=0.5)' binomial --trials 12 --counts boys.csv""",
    "power": """\
  gof power uniform --actual 0.3,0.3,0.2,0.2 --n 100
  gof power poisson --actual 'negative_binomial(size=4,mean=2)' --n 50,100,200""",
    "sample-size": """\
  gof sample-size uniform --actual 0.3,0.3,0.2,0.2 --power 0.9
  gof sample-size hardy_weinberg --actual-weights 30,40,30 --alpha 0.01""",
}
_REAL_OPTIONS = {
    "mean": "the mean (of the inner family, if the zeros are set apart)",
    "prob": "the family's probability parameter",
    "size": "the variance is mean + mean^2 / size",
    "zero_prob": "the chance of an extra 0; for hurdle, of any 0",
    "exponent": "probabilities fall as k^-exponent",
    "theta": "the coefficient of the scores",
}
_WHOLE_OPTIONS = {
    "trials": "the number of trials",
    "digits": "how many leading digits (default: 1)",
    "decimals": "the last two digits end at this decimal place (default: 0)",
    "bins": "the number of bins, unseen ones included",
    "head": "how many top ranks are fitted exactly",
    "low": "truncate a family on the integers below this value; for tail, where it starts",
    "high": "truncate it above this value",
}
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "none": "", "comma": ",", "semicolon": ";"}


def whole(text: str) -> int:
    """A whole number, which may be written 4e6 or 4_000_000."""
    try:
        value = Decimal(text)
        if value.is_finite() and value.adjusted() < 30 and value == value.to_integral_value():
            return int(value)
    except InvalidOperation:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a whole number such as 20 or 4e6")


def real(text: str) -> float:
    """A finite number, which may be a fraction."""
    numerator, _, denominator = text.partition("/")
    try:
        if math.isfinite(value := float(numerator) / float(denominator or 1)):
            return value
    except (ValueError, ZeroDivisionError):
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.25 or 1/6")


def _wholes(text: str) -> list[int]:
    if re.fullmatch(r"\d{1,3}(,\d{3})*,0\d\d(,\d{3})*", text):
        raise argparse.ArgumentTypeError(f"commas make a list; write {text.replace(',', '')}")
    return [whole(item) for item in text.split(",")]


def _line_count(text: str) -> int:
    if (count := whole(text)) < 0:
        raise argparse.ArgumentTypeError("a number of lines cannot be negative")
    return count


def _statistics(text: str) -> list[str | libgof.CressieRead]:
    chosen: list[str | libgof.CressieRead] = []
    for item in text.lower().replace(" ", "").split(","):
        if found := re.fullmatch(r"cressie[-_]?read(?:[:=](.+)|\((.+)\))?", item):
            lam = found[1] or found[2]
            chosen.append(libgof.CressieRead(real(lam) if lam else 2 / 3))
        else:
            chosen.append(item)
    return chosen


def _separator(text: str) -> str:
    separator = _SEPARATORS.get(text, text)
    if len(separator) > 1 or separator in ('"', "\n", "\r"):
        raise argparse.ArgumentTypeError("give one character, or tab, space or none")
    return separator


_TOGGLE = argparse.BooleanOptionalAction
_FILE_OPTIONS: dict[str, dict[str, Any]] = {
    "column": {
        "action": "append",
        "metavar": "NAME",
        "help": "the column of counts or draws, by name or by number from 1; repeat it for "
        "pairs or a table; 'all' takes every cell",
    },
    "label_column": {
        "action": "append",
        "metavar": "NAME",
        "help": "the column of labels, or 'none'; one for each axis, with a line per cell",
    },
    "header": {"action": _TOGGLE, "help": "whether the first line names the columns"},
    "totals": {"action": _TOGGLE, "help": "whether the last row or column is a total"},
    "skip": {"type": _line_count, "metavar": "N", "help": "ignore the first N lines"},
    "separator": {"type": _separator, "metavar": "CHAR", "help": "a character, tab, space or none"},
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark, . or ,"},
    "encoding": {"metavar": "NAME", "help": "such as cp1251 or shift_jis"},
    "sheet": {"metavar": "NAME", "help": "a workbook's sheet, by name or by number from 1"},
    "missing": {
        "action": "append",
        "type": str.strip,
        "metavar": "TEXT",
        "help": "what marks a missing value, besides NA, NaN, NULL and so on; repeatable",
    },
    "not_missing": {
        "action": "append",
        "type": str.strip,
        "metavar": "TEXT",
        "help": "a usual marker, such as NA, that is a real label; repeatable",
    },
    "empty_as_zero": {"action": "store_true", "default": None, "help": "an empty count is 0"},
}
FILE_OPTIONS = tuple(_FILE_OPTIONS)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )

    def error(self, message: str) -> NoReturn:
        message = message.removeprefix("argument ")
        self.exit(2, f"gof: error: {message}. See `{self.prog} --help`\n")

    def flags(self) -> list[str]:
        """Every option that the help shows."""
        shown = (action for action in self._actions if action.help != argparse.SUPPRESS)
        return [name for action in shown for name in action.option_strings]


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The options. Help and bad usage print their text and raise SystemExit."""
    first_examples = "\n".join(text.split("\n")[0] for text in _EXAMPLES.values())
    parser = _Parser(
        prog="gof",
        description="Do these counts fit this model?",
        epilog=f"examples:\n{first_examples}\n\n`gof COMMAND --help` lists the models and options.",
    )
    parser.add_argument("--version", action="version", version=f"gof {libgof.__version__}")
    choice = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    commands = {}
    for name, usage, summary, add_options in (
        (
            "test",
            "(--counts FILE | --draws FILE | --dataset NAME | --samples FILE...)",
            "test data against a model",
            _test,
        ),
        (
            "compare",
            "(--counts FILE | --draws FILE | --dataset NAME)",
            "rank models of the same data by AIC, and test each",
            _compare,
        ),
        ("power", "--actual VALUES --n N", "find how often n draws would reject a model", _power),
        ("sample-size", "--actual VALUES", "find how many draws would reject a model", _size),
    ):
        named = "[MODEL ...]" if name == "compare" else "MODEL [INNER]"
        commands[name] = choice.add_parser(
            name,
            prog=f"gof {name}",
            usage=f"gof {name} {named} {usage} [options]",
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.\n\nexamples:\n{_EXAMPLES[name]}\n\n{_models()}",
        )
        add_options(commands[name])
        _model_options(commands[name], several=name == "compare")
        _file_options(commands[name])

    if not arguments:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if arguments[0] not in commands:
        if arguments[0].replace("-", "_") in MODELS:
            parser.error(f"a command comes first, as in `gof test {arguments[0]}`")
        parser.parse_args(arguments[:1])
        parser.error("a command comes first: test, compare, power or sample-size")
    command = commands[arguments[0]]
    start = argparse.Namespace(command=arguments[0])
    options, extra = command.parse_known_args(_attach_negatives(arguments[1:]), start)
    if arguments[0] == "compare":
        while extra and not extra[0].startswith("-"):
            options.models.append(extra.pop(0))
    elif len(extra) == 1 and options.inner is None and extra[0].replace("-", "_") in MODELS:
        options.inner = extra.pop()
    if extra:
        near = difflib.get_close_matches(extra[0].partition("=")[0], command.flags(), 1)
        hint = f" (did you mean {near[0]}?)" if near and extra[0].startswith("-") else ""
        command.error(f"{extra[0]!r} is not an option here{hint}")
    return options


def _attach_negatives(arguments: Sequence[str]) -> list[str]:
    """Write `--scores -1,0,1` as `--scores=-1,0,1`, which argparse cannot mistake."""
    joined: list[str] = []
    for argument in arguments:
        option = joined[-1] if joined and re.fullmatch(r"--[-a-z]+", joined[-1]) else ""
        marker = option.endswith("-missing") and re.fullmatch(r"-\W+", argument)
        if marker or (option and re.match(r"-[\d.,]", argument)):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    # Some versions of argparse drop a value that is exactly "--".
    return [item + " " * bool(re.fullmatch(r"--[-a-z]+=--", item)) for item in joined]


def _models() -> str:
    lines = ["models (a parameter that is left out is fitted):"]
    for name, entry in MODELS.items():
        flags = " ".join(flag(option) for option in entry.options if option not in RANGE)
        lines.append(f"  {name:<23}{entry.summary:<23}{flags}".rstrip())
    return "\n".join(lines)


def _data(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("data (CSV, TSV, text, xlsx or Parquet; - is standard input)")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--counts", metavar="FILE", help="a count for each bin; or a list such as 315,108,101,32")
    add("--draws", metavar="FILE", help="a line for each observation; or a list")
    add("--dataset", metavar="NAME", help=", ".join(libgof.datasets.names()))
    add(
        "--samples",
        nargs="+",
        metavar="FILE",
        help="for homogeneity: a file of draws for each sample, or one with a column for each",
    )
    group.add_argument(
        "--spectrum",
        action="store_true",
        help="for ranked: the counts say how many bins were drawn once, twice and so on",
    )


def _compare(parser: argparse.ArgumentParser) -> None:
    _data(parser)
    parser.set_defaults(by=None, each=None)
    _run_options(parser, "1000; with no MODEL, fewer where they are slow", verdict=False)


def _test(parser: argparse.ArgumentParser) -> None:
    _data(parser)
    group = parser.add_argument_group("many tests")
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--by",
        action="append",
        metavar="NAME",
        help="a test for each value of a column; repeatable",
    )
    for each in "row", "column":
        summary = f"a test for each {each} of the file"
        add(f"--each-{each}", dest="each", action="store_const", const=each, help=summary)
    group.add_argument(
        "--adjust",
        choices=["bh", "holm", "none"],
        help="how P-values allow for the number of tests (default: bh, Benjamini-Hochberg)",
    )
    add = parser.add_argument_group("test").add_argument
    add("--conditional", action="store_true", help="hold margins, allele counts or pair totals")
    add("--method", choices=["simulate", "exact", "auto"], help="default: simulate")
    add("--alternative", choices=["two-sided", "greater", "less"], help="one side tests score")
    add("--mid-p", action="store_true", help="count half of the ties")
    add("--stop-after", type=whole, metavar="HITS", help="end each statistic's run at this hit")
    _run_options(parser, "100000")


def _power(parser: argparse.ArgumentParser) -> None:
    add = _actual(parser).add_argument
    add("--n", "-n", type=_wholes, required=True, help="the number of draws; a list gives a curve")
    _run_options(parser, "40000")


def _size(parser: argparse.ArgumentParser) -> None:
    add = _actual(parser).add_argument
    add("--power", type=real, help="the power to reach (default: 0.8)")
    add("--max-n", type=whole, metavar="N", help="where the search gives up (default: 1e9)")
    _run_options(parser, "40000")


def _actual(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("question")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add(
        "--actual",
        metavar="VALUES",
        help="the true probabilities, laid out as counts would be, in a list or a file; "
        "or a model such as 'poisson(mean=2)'",
    )
    add("--actual-weights", metavar="VALUES", help="the same up to a factor, such as pilot counts")
    group.add_argument("--alpha", type=real, help="the significance level (default: 0.05)")
    group.add_argument(
        "--calibration",
        choices=["shared", "nested"],
        help="one simulated null for all data sets (the default), or one for each",
    )
    return group


def _run_options(parser: argparse.ArgumentParser, simulations: str, verdict: bool = True) -> None:
    add = parser.add_argument_group("run").add_argument
    add(
        "--statistics",
        "--statistic",
        type=_statistics,
        action="extend",
        metavar="LIST",
        help="of rms, g2, chi2, ft, nll, ks, peak, cressie_read:LAMBDA (default: the first four; "
        "for tail, ks)",
    )
    add("--simulations", type=whole, metavar="N", help=f"default: {simulations}")
    add("--seed", type=whole, metavar="N", help="default: one is drawn, and printed")
    add("--threads", type=whole, metavar="N", help="default: the cores available")
    if verdict:
        add(
            "--no-verdict",
            dest="verdict",
            action="store_false",
            default=None,
            help="each statistic's own result alone, with no overall one",
        )
    add = parser.add_argument_group("output").add_argument
    add("--output", "-o", metavar="FILE", help="also write the result as .csv, .json or .html")
    add("--json", action="store_true", help="print the result as JSON")
    add("--plot", metavar="FILE", help="save a figure, such as fit.png, fit.svg or fit.pdf")
    add("--plot-kind", metavar="KIND", help="which figure of a test; a wrong name lists them")
    add("--progress", action=_TOGGLE, help="a bar (default: on long runs at a terminal)")
    add("--quiet", "-q", action="store_true", help="no notes on how a file was read")


def _model_options(parser: argparse.ArgumentParser, several: bool) -> None:
    if several:
        summary = "models above; by default, those that suit. An option goes to each that takes it"
        parser.add_argument("models", metavar="MODEL", nargs="*", help=summary)
    else:
        parser.add_argument("model", metavar="MODEL", help="one of the models above")
        parser.add_argument("inner", metavar="INNER", nargs="?", help="the model inside MODEL")
    add = parser.add_argument_group(
        "model", "VALUES is a list such as 9/16,7/16 or red=0.3,blue=0.7, or a file."
    ).add_argument
    add("--p", "--probabilities", metavar="VALUES", help="probabilities that sum to 1")
    add("--weights", metavar="VALUES", help="probabilities up to a factor")
    add("--scores", metavar="VALUES", help="a number for each bin")
    add("--groups", metavar="VALUES", help="each bin's group, or - where it is --known")
    add("--known", metavar="VALUES", help="each bin's probability, or - where it has a group")
    add("--given", metavar="AXES", help="the strata: names, or numbers from 1, with commas")
    add("--margins", metavar="TERMS", help="those to match, such as 'A*C + B*C' or '(A+B+C)^2'")
    add("--zeros", metavar="CELLS", help="impossible cells: 'A=x,B=y;A=z', or a list of 0 and 1")
    add("--shape", metavar="SIZES", help="such as 2,2,6, for a list with the last axis fastest")
    for name in dict.fromkeys(option for entry in MODELS.values() for option in entry.options):
        if name not in (*PER_BIN, *OF_AXES, *RANGE, *_WHOLE_OPTIONS):
            summary = _REAL_OPTIONS.get(name, "a parameter of the models above that list it")
            add(flag(name), type=real, metavar="X", help=summary)
    for name, summary in _WHOLE_OPTIONS.items():
        add(flag(name), type=whole, metavar="N", help=summary)
    add("--edges", type=_wholes, metavar="LIST", help="the first value of each grouped class")
    add("--pool-tail", action="store_true", default=None, help="the last bin is --high or more")


def _file_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading files",
        "These are needed only where a file can be read in two ways. For a file of the\n"
        "model's, put its option in front: --p-column, --weights-sheet and so on.",
    ).add_argument
    for name, settings in _FILE_OPTIONS.items():
        add(flag(name), **settings)
    for source in PER_BIN:
        for name, settings in _FILE_OPTIONS.items():
            hidden = {**settings, "dest": f"{source}_{name}", "help": argparse.SUPPRESS}
            if settings.get("action") is _TOGGLE:
                hidden.update(action="store_const", const=True)
                add(flag(f"{source}_no_{name}"), **{**hidden, "const": False})
            add(flag(f"{source}_{name}"), **hidden)
