"""The `cpmodels` command. Modules here import the rest inside functions, so that `--help` is quick."""

import signal

from cpmodels.cli.process import INTERRUPTED, leave, make_streams_forgiving, tune_for_a_quick_start


def main() -> None:
    """Run the command line and end the process."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    make_streams_forgiving()
    tune_for_a_quick_start()
    try:
        from cpmodels.cli.app import run

        status = run()
    except KeyboardInterrupt:
        status = INTERRUPTED
    leave(status)
