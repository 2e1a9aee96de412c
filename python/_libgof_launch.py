"""Starts the `gof` command. It lies outside the package, so that it runs before any import."""

import os
import signal


def main() -> int:
    """Load the command, during which Ctrl-C has nothing to clean up and just ends the process."""
    interruptible = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if interruptible:
        signal.signal(signal.SIGINT, lambda *_: os._exit(128 + signal.SIGINT))
    from libgof import cli

    if interruptible:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    return cli.main()
