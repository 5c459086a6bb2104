"""Options that several commands share. Numbers arrive as text, to be read exactly."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import click

if TYPE_CHECKING:
    from fractions import Fraction

Command: TypeAlias = Callable[..., None]

json = click.option("--json", is_flag=True, help="Print one JSON object and nothing else.")
junit = click.option("--junit", metavar="FILE", type=Path, help="Also write JUnit XML.")
jobs = click.option("--jobs", metavar="N", show_default="all cores", help="Processes to use.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
quick = click.option("--quick", is_flag=True, help="Fewer points and runs: a smoke test.")
seed = click.option(
    "--seed", metavar="S", default="0", help="Seed from which every run's draws derive."
)

horizon = click.option("--horizon", metavar="T", help="Number of rounds, at most 1e15.")
gamma = click.option("--gamma", metavar="G", help="Probability of a low shill, in (0, 1].")
width = click.option("--width", metavar="H", help="Width of a cell, at most 1/24.")
height = click.option("--height", metavar="E", help="Height of the planted bump.")
cell = click.option("--cell", metavar="A", show_default="1", help="The planted cell.")
PLANTED = "planted"
LEARNERS = (
    "printed, repaired, robust, fixed, banded, laddered, tuned, ucb, thompson or trusting; or "
    "FILE.py:NAME, which runs your own code."
)
family = click.option(
    "--family",
    metavar="F",
    default=PLANTED,
    help="planted, sliding, regular, or a family's TOML file.",
)
member = click.option(
    "--member", metavar="I", show_default="1", help="Which of the family's markets."
)

buyer = click.option("--buyer", metavar="D", help="Law of the real competing bid.")
shill = click.option("--shill", metavar="D", help="Law of the shill bid.")
values = click.option("--values", metavar="D", show_default="point(1)", help="Law of the value.")
value = click.option(
    "--value", metavar="V", help="One value: from 0 to 1, or above 1 in a file's units."
)
store = click.option(
    "--store", metavar="DIR", type=Path, help="Keep finished runs here, and resume from them."
)


told = click.option(
    "--told",
    metavar="D",
    show_default="the true one",
    help="The law that a learner is given for the shill, or `nothing`.",
)
value_grid = click.option(
    "--value-grid", metavar="N", show_default="65", help="Grid points for varying values."
)


def played_market(command: Command) -> Command:
    """The options that give a hard instance or a market."""
    instance, laws = (gamma, width, height, cell, family, member), (buyer, shill, values, value)
    for option in reversed((*laws, *instance)):
        command = option(command)
    return command


def plot(command: Command) -> Command:
    """--plot and the two options of its layout, which `plot_layout` reads."""

    def keep(context: click.Context, option: click.Parameter, given: object) -> None:
        context.meta[str(option.name)] = given

    kept = partial(click.option, expose_value=False, callback=keep)
    kinds = "Draw to an .svg, .pdf or .png file, to .tex for pgfplots, or to .csv for the numbers."
    for option in (
        kept("--no-titles", is_flag=True, help="Leave the titles out of the figure."),
        kept("--plot-width", metavar="W", help="The figure's width, such as 3.25in or 8cm."),
        click.option("--plot", metavar="FILE", type=Path, help=kinds),
    ):
        command = option(command)
    return command


def plot_layout() -> tuple[float | None, bool]:
    """The figure's width in inches, if one was given, and whether it keeps its titles."""
    from shillproof.figures.files import read_width

    given = click.get_current_context().meta
    inches = None if given["plot_width"] is None else read_width(given["plot_width"])
    return inches, not given["no_titles"]


def figure(examples: str) -> Callable[[Command], Command]:
    panels = f"all, or one panel, such as {examples}."
    return click.option("--figure", metavar="NAME", default="all", help=panels)


def read_whole(text: str, name: str, least: int, most: int) -> int:
    from auction.reading.parameters import exact_whole

    return exact_whole(text, name, least, most)


def read_jobs(text: str | None) -> int:
    if text is not None:
        return read_whole(text, "--jobs", 1, 256)
    import joblib

    return int(joblib.cpu_count())


def read_seed(text: str) -> int:
    return read_whole(text, "--seed", 0, 2**63)


def read_required(text: str | None, name: str) -> "Fraction":
    from auction import InputError
    from auction.reading.numbers import read_number

    if text is None:
        raise InputError(f"{name} is missing")
    return read_number(text, name)


def read_timeout(text: str) -> float:
    from auction import InputError

    seconds = read_required(text, "--timeout")
    if not 0 < seconds <= 86_400:
        raise InputError(f"--timeout must be above 0 and at most 86400 seconds, not {text}")
    return float(seconds)


def read_horizon(text: str | None) -> int:
    from auction.reading.parameters import check_horizon

    return check_horizon(read_required(text, "--horizon"))


def check_outputs(plot: Path | None, *others: Path | None, inputs: Iterable[Path] = ()) -> None:
    """Refuse files that could not be saved or would replace one in use, before any work is done."""
    from auction import InputError
    from auction.reading.files import check_target, is_same_file

    if plot is not None:
        from shillproof.figures.files import file_kind

        file_kind(plot)
        plot_layout()
    elif any(map(click.get_current_context().meta.get, ("plot_width", "no_titles"))):
        raise InputError("--plot-width and --no-titles need a --plot")
    taken = [(path, "is read as input") for path in inputs]
    for path in filter(None, (plot, *others)):
        for other, use in taken:
            if is_same_file(path, other):
                raise InputError(f"{path} {use}, and would be overwritten. Choose another name")
        check_target(path)
        taken.append((path, "takes another output"))


def read_allocation(text: str) -> "dict[Fraction, int]":
    """`1/3:100,2/5:1e6` as a count for each bid."""
    from auction import InputError

    entries = re.sub(r"(?<=\d),(?=\d{3}(,|$))", "", text).split(",")  # no pair is bare digits
    counts: dict[Fraction, int] = {}
    if len(entries) > 100 or not all(entry.count(":") == 1 for entry in entries):
        raise InputError(
            "--allocation takes up to 100 pairs of bid:rounds, such as 1/3:100,2/5:1e6"
        )
    for bid, rounds in (entry.split(":") for entry in entries):
        exact = read_required(bid, "a bid")
        counts[exact] = counts.get(exact, 0) + read_whole(rounds, "a number of rounds", 0, 10**15)
    return counts
