"""The `gof` command."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence

from .. import GofWarning
from . import commands, messages
from .parser import parse
from .reader import InputError

__all__ = ["main"]

_BAD_INPUT = 2
# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_CLOSED_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, by default on `sys.argv`, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
    except KeyboardInterrupt:
        messages.say("interrupted")
        return _INTERRUPTED
    except OSError as error:
        # Python flushes once more on its way out, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _CLOSED_PIPE
        messages.say(f"error: cannot write the result: {error.strerror or error}")
        return 1
    return status


def _run(arguments: Sequence[str]) -> int:
    try:
        options = parse(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)

    def show(message: Warning | str, *_: object, **__: object) -> None:
        messages.show_warning(str(message), options)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", GofWarning)
            warnings.showwarning = show
            commands.run(options)
    except InputError as error:
        messages.say(f"error: {error}")
    except (ValueError, TypeError, OverflowError) as error:
        messages.say(f"error: {messages.with_flags(str(error), options)}")
    except MemoryError:
        messages.say("error: there is not enough memory. Use fewer bins or fewer --threads")
    else:
        return 0
    return _BAD_INPUT
