"""The `shillproof` command. Command modules import the mathematics only when they run."""

import atexit
import gc
import sys
import warnings

import typer

from shillproof.cli import bounds, claims, instances, markets, reporting, simulation
from shillproof.cli.output import warn

_INTERRUPTED = 130

app = typer.Typer(
    help='Machine checks for "Do Not Trust the Auctioneer: Learning to Bid in '
    'Feedback-Manipulated Auctions" (Foscari, Tullii, Perchet).',
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (reporting, claims, instances, bounds, simulation, markets):
    app.add_typer(_module.commands)


def main() -> None:
    """Run a command. Exit codes: 0 fine, 1 a check failed, 2 bad input, 130 interrupted."""
    # Collecting garbage during the heavy imports, and at exit, is a quarter of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            # joblib replaces a worker whose memory has grown, which loses no work.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs")
            app(prog_name="shillproof")
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            sys.stderr.write("interrupted\n")
        raise
    except ValueError as error:
        from auction import InputError

        if not isinstance(error, InputError):
            raise
        sys.stderr.write(f"error: {error}\n")
        sys.exit(2)
