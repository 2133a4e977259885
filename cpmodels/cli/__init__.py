"""The `cpmodels` command.

A command's module here only declares its options and its help, and hands over to a module in `actions`.
It imports nothing slow, so that `--help` is quick.
"""

import signal

from cpmodels.cli.process import INTERRUPTED, leave, make_streams_forgiving, tune_for_a_quick_start


def main() -> None:
    """Run the command line and end the process."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    make_streams_forgiving()
    tune_for_a_quick_start()
    try:
        # Typer is slow to import, and Ctrl-C in that time must not print a traceback.
        from cpmodels.cli.app import run  # noqa: PLC0415

        status = run()
    except KeyboardInterrupt:
        status = INTERRUPTED
    leave(status)
