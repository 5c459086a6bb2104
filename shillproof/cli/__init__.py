"""The `shillproof` command. Command modules import the mathematics only when they run."""

import atexit
import gc
import logging
import sys
import warnings
from typing import Annotated, Any

import typer

from shillproof.cli import (
    bounds,
    claims,
    environment,
    instances,
    markets,
    rates,
    reporting,
    simulation,
)
from shillproof.cli.output import show, warn

app = typer.Typer(
    help='Machine checks for "Do Not Trust the Auctioneer: Learning to Bid in '
    'Feedback-Manipulated Auctions" (Foscari, Tullii, Perchet).',
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (reporting, claims, instances, bounds, simulation, rates, markets):
    app.add_typer(_module.commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"shillproof {version('shillproof')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    group: Any = context.command
    for option in group.commands[context.invoked_subcommand].params:
        given = sum(word.partition("=")[0] in option.opts for word in sys.argv)
        if given > 1 and option.opts[0][0] == "-" and not (option.multiple or option.is_flag):
            warn(f"{option.opts[0]} is given {given} times, and only the last counts")


def main() -> None:
    """Run a command.

    Exit codes: 0 fine, 1 a check failed, 2 bad input, 3 the machine failed, 128 + n signal n.
    """
    # Collecting garbage during the heavy imports, and at exit, is a quarter of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    environment.prefer_own_packages()
    environment.ignore_user_settings()
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it warns of settings that go unused
    with environment.orderly_endings(), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        # joblib replaces a worker whose memory has grown, which loses no work.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        app(prog_name="shillproof")
