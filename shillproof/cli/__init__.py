"""The `shillproof` command. Command modules import the mathematics only when they run."""

import atexit
import gc
import logging
import sys
import warnings

import click

from shillproof.cli import (
    bounds,
    checking,
    claims,
    comparing,
    environment,
    instances,
    markets,
    rates,
    reporting,
    simulation,
)
from shillproof.cli.output import show, warn


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order of the manual, where click would sort them."""
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # click would exit 1, which means that a check failed
            sys.exit(environment.INTERRUPTED)


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    """Not click's own option, which exits 0 or 1 where stdout cannot be written."""
    if wanted:
        from importlib.metadata import version

        show(f"shillproof {version('shillproof')}")
        context.exit()


@click.group(
    cls=_Commands,
    context_settings={"show_default": True},
    commands=[
        reporting.report,
        claims.verify,
        checking.check,
        claims.constants,
        instances.instance,
        instances.kl,
        bounds.bound,
        simulation.simulate,
        comparing.compare,
        rates.rates,
        markets.market,
    ],
    help='Machine checks for "Do Not Trust the Auctioneer: Learning to Bid in '
    'Feedback-Manipulated Auctions" (Foscari, Tullii, Perchet).',
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version.",
)
def app() -> None:
    for option in app.commands[str(click.get_current_context().invoked_subcommand)].params:
        given = sum(word.partition("=")[0] in option.opts for word in sys.argv)
        if (
            isinstance(option, click.Option)
            and given > 1
            and not (option.multiple or option.is_flag)
        ):
            warn(f"{option.opts[0]} is given {given} times, and only the last counts")


def main() -> None:
    """Run a command.

    Exit codes: 0 fine, 1 a check failed, 2 bad input, 3 the machine failed, 128 + n signal n.
    """
    # Collecting garbage during the heavy imports, and at exit, is a quarter of a short command.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    environment.prefer_own_packages()
    environment.ignore_user_settings()
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it warns of settings that go unused
    with environment.orderly_endings(), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        # joblib replaces a worker whose memory has grown, which loses no work.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")
        app(prog_name="shillproof")
