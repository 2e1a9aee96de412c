"""Messages on standard error, in the command's own terms."""

from __future__ import annotations

import re
import sys
from argparse import Namespace

from .._input.doubts import (
    KEEP_AS_LABEL,
    LEAVE_LINE_OUT,
    MARK_AS_MISSING,
    NAME_THE_PAIR,
    PASS_SAMPLES,
)
from .._input.genotypes import TEST_EACH_COLUMN, TEST_EACH_LOCUS
from .._input.totals import COUNT_AS_BIN, KEEP_AS_BIN
from .models import MODELS, flag

# Remedies that only make sense in Python or C.
_REMEDIES = {
    MARK_AS_MISSING: "if it marks missing values, leave those out or give each such cell's text "
    "to --missing, as in --missing NN",
    TEST_EACH_LOCUS: "test one locus at a time, or all of them with --each-row or --each-column",
    TEST_EACH_COLUMN: "give --each-column, and otherwise --column for each",
    KEEP_AS_LABEL: "otherwise to --not-missing",
    PASS_SAMPLES: "give --samples in place of --draws",
    NAME_THE_PAIR: "otherwise --column for each",
    LEAVE_LINE_OUT: "give it to --missing",
    COUNT_AS_BIN: "otherwise give --no-totals",
    "replace missing values with None": "give the code of missing values to --missing",
    "make it the index or pass": "pass",
    ", or name the columns with data=, which adds up repeats": "",
    "listed in .errors": "listed in the result",
    "data: took": "took",
    "pass them as draws= to gof_test_many": "give --draws and --each-column",
    "; gof_test names the bin": "",
    "samples=[old, new]": "--samples old.csv new.csv",
    "give the axis by number, or name the columns with data=": "give the axis by number",
    "axes, numbered from 0": "axes, numbered from 1",
    "raise decimals": "raise --decimals",
    KEEP_AS_BIN: "give --no-totals if it is a bin",
    "give the model as a mapping from labels": "label the model's bins, as in a=0.25,b=0.75",
    "pass the table without labels": "remove the labels",
    "give a list of rows, a matrix or a crosstab": "give a file, or rows such as '3,1;1,3'",
    "two columns of a data frame or an array": "two columns of a file",
    ", or a categorical": "",
    "pass the entries as draws=": "give --draws in place of --counts",
    "Independence(given=...)": "independence with --given",
    "Fixed(weights=...)": "--weights",
    "divide it by its sum": "give it as --actual-weights to have it rescaled",
    "with None where": "with - where",
    "or None to fit it": "or leave it out to fit it",
    "or a pair of alleles": "or two columns of alleles",
    "cressie_read(LAMBDA)": "cressie_read:LAMBDA",
    'simulation (method "simulate")': "--method simulate",
}
# These are never plain words, so they stand for an option wherever they appear.
_IDENTIFIERS = ("pool_tail", "stop_after", "mid_p", "max_n", "zero_prob")
_NAMES = (
    *_IDENTIFIERS,
    *dict.fromkeys(name for model in MODELS.values() for name in model.options),
    *("counts", "draws", "actual", "statistics", "simulations", "seed", "threads", "conditional"),
    *("samples", "by", "method", "alternative", "n", "alpha", "power", "calibration"),
)
_QUOTED_NAME = "|".join(_NAMES)
# Unless they are in backquotes, these are a word or a label.
_NAME = "|".join(name for name in _NAMES if name not in ("a", "b"))
_CLASSES = {model.kind.__name__: name for name, model in MODELS.items()}
_TEXT = "'[^']*'" + '|"[^"]*"'
_COLUMNS = rf"({_TEXT}|\[(?:{_TEXT}|[, .])*\])"
_BY_NAME = re.compile(rf"data=frame, counts={_COLUMNS}(?:, labels={_COLUMNS})?")
_QUOTED = re.compile(r"((?<![\w=])(?<!= )'[^']*'(?!\w))")


def say(message: str) -> None:
    """Print a line on standard error, if there is one."""
    if sys.stderr is not None:
        print(f"gof: {message}", file=sys.stderr)


def is_settled(message: str, options: Namespace) -> bool:
    """Whether an option has answered a doubt of the library's."""
    labels = options.not_missing or ()
    if MARK_AS_MISSING in message and not message.startswith("no result"):
        return any(re.search(rf" '?{re.escape(label)}'?(?:,| only)", message) for label in labels)
    return options.totals is False and "and is counted as a bin" in message


def _columns(found: re.Match[str]) -> str:
    """Write a call that names its columns as the options that do."""

    def each(option: str, names: str) -> list[str]:
        return [f"{option} {name}" for name in re.findall(_TEXT + r"|\.\.\.", names)]

    labels = each("--label-column", found[2] or "") or ["--label-column none"]
    return " ".join([*labels, *each("--column", found[1])])


def show_warning(message: str, options: Namespace) -> None:
    """Print a warning of the library. A doubt about how the input was read is a note."""
    if is_settled(message, options):
        return
    doubt = MARK_AS_MISSING in message or TEST_EACH_LOCUS in message
    if not doubt or message.startswith("no result"):
        say(f"warning: {with_flags(message, options)}")
    elif not options.quiet:
        say(f"note: {with_flags(message, options)}")


def with_flags(message: str, options: Namespace) -> str:
    """Reword a message of the library, which names Python's arguments."""
    message = re.sub(
        r"; flatten it, .*gof_test_many", "; choose a two-way model, or give --each-row", message
    )
    for python, command in _REMEDIES.items():
        message = message.replace(python, command)
    message = _BY_NAME.sub(_columns, message)
    # Labels, which are quoted, stay as they are.
    parts = _QUOTED.split(message)
    parts[::2] = [_reword(part) for part in parts[::2]]
    message = "".join(parts)

    subject = re.match(
        rf"({_NAME})(?=:| (?:must|is|has|are|needs|add|names|starts|pools|sums?)\b)", message
    )
    if subject:
        name = subject[1]
        if name == "counts" and getattr(options, "dataset", None):
            name = "dataset"
        elif name == "actual" and getattr(options, "actual_weights", None):
            name = "actual_weights"
        message = flag(name) + message[subject.end() :]
    return message


def _reword(text: str) -> str:
    text = re.sub(rf"\b({'|'.join(_CLASSES)})\(((?:[^()]|\([^()]*\))*)\)", _model, text)
    text = re.sub(rf"`({_QUOTED_NAME})=?`", lambda found: flag(found[1]), text)
    text = re.sub(rf"(?<![-\w])({_NAME})=(?:True|TRUE)\b", lambda found: flag(found[1]), text)
    text = re.sub(
        r"""\b(method|calibration) ?= ?["'](\w+)["']""",
        lambda found: f"{flag(found[1])} {found[2]}",
        text,
    )
    text = re.sub(rf"(?<![-\w])({_NAME})=(?=[\w.-])", lambda found: f"{flag(found[1])} ", text)
    text = re.sub(rf"(?<![-\w])({_NAME})=", lambda found: flag(found[1]), text)
    text = re.sub(rf"\b({'|'.join(_IDENTIFIERS)})\b", lambda found: flag(found[1]), text)
    # A name is an option where it is the object of an instruction.
    return re.sub(
        r"\b((?:[Ss]et|[Gg]ive|[Ll]eave|[Rr]aise|[Ll]ower|[Hh]old|needs|[Pp]ass|[Uu]se) )"
        r"(low|high|bins|head|digits|edges|trials|weights|simulations|alpha|known|conditional)"
        r"\b(?! in )",
        lambda found: found[1] + flag(found[2]),
        text,
    )


def _model(found: re.Match[str]) -> str:
    return _CLASSES[found[1]]
