"""The `bound` command."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from shillproof import records
from shillproof.cli import options
from shillproof.cli.options import PLANTED
from shillproof.cli.output import figure_content, show_answer, warn

if TYPE_CHECKING:
    from shillproof.cli.answers import Bounded


@click.command(
    epilog="Example: shillproof bound --horizon 1e6 --gamma 1/100 --certificate bound.json"
)
@click.option(
    "--horizon",
    "horizons",
    metavar="T",
    multiple=True,
    help="Number of rounds, at most 1e15. With --problem, repeat it to fit the rate.",
)
@options.gamma
@options.family
@click.option(
    "--problem",
    metavar="P",
    help="A finite problem: a name such as bandit, FILE.py:NAME, or a JSON, TOML or npz file.",
)
@click.option(
    "--set",
    "settings",
    metavar="NAME=VALUE",
    multiple=True,
    help="Fix a parameter of the problem, or search it within NAME=LOW..HIGH.",
)
@click.option("--equal-weights", is_flag=True, help="Do not search for the problem's weights.")
@click.option("--certificate", metavar="FILE", type=Path, help="Write the certificate here.")
@click.option("--coq", metavar="FILE.v", type=Path, help="Write the problem's bound as a theorem.")
@click.option("--recheck", metavar="FILE", type=Path, help="Check a certificate, with no search.")
@options.plot
@options.figure("phases, kl or actions")
@options.json
def bound(
    horizons: tuple[str, ...],
    gamma: str | None,
    family: str,
    problem: str | None,
    settings: tuple[str, ...],
    equal_weights: bool,
    certificate: Path | None,
    coq: Path | None,
    recheck: Path | None,
    plot: Path | None,
    figure: str,
    json: bool,
) -> None:
    """A minimax lower bound, with a certificate.

    It is for the paper's auction at --gamma, or for any finite --problem, as in
    `bound --problem bandit --set arms=10 --horizon 1e6`.

    With --recheck, exits 1 if the certificate is wrong or was altered.
    """
    from auction import InputError

    for_problems = settings or equal_weights or coq
    if recheck:
        if horizons or gamma or certificate or plot or problem or for_problems or family != PLANTED:
            raise InputError(
                "--recheck takes all that it needs from its file; drop the other options"
            )
        _recheck(recheck, json)
        return
    if problem is None:
        if for_problems:
            raise InputError("--set, --equal-weights and --coq need a --problem")
        _answer(_markets(family, gamma, horizons), certificate, plot, figure, None, json)
        return
    if family != PLANTED:
        raise InputError("give either --problem or --family, but not both")
    from shillproof.cli.problems import FiniteProblem

    given = (*settings, f"gamma={gamma}") if gamma else settings
    asked = FiniteProblem(problem, given, horizons, not equal_weights, figure, coq)
    _answer(asked, certificate, plot, figure, coq, json)


def _markets(family: str, gamma: str | None, horizons: tuple[str, ...]) -> "Bounded":
    from shillproof.cli.families import Sizes, choose

    if horizons[1:]:
        warn(f"--horizon is given {len(horizons)} times, and only the last counts")
    return choose(family, Sizes(gamma, horizons[-1] if horizons else None))


def _answer(
    asked: "Bounded",
    certificate: Path | None,
    plot: Path | None,
    figure: str,
    coq: Path | None,
    json: bool,
) -> None:
    """Nothing is written unless every output could be made."""
    from auction.reading.files import staged

    options.check_outputs(plot, certificate, coq, inputs=asked.files)
    answer, certified = asked.bound()
    outputs: dict[Path, str | bytes] = {}
    if coq:
        from verify import coq_theorem

        outputs[coq] = coq_theorem(certified)
    if plot:
        outputs[plot] = figure_content(asked.draw_bound(certified, figure), plot)
    if certificate:
        outputs[certificate] = records.as_json(certified)
    with staged(outputs) as commit:
        commit()
    show_answer(*answer, json)


def _recheck(path: Path, json: bool) -> None:
    from lowerbound.rechecking import recheck_file

    stored, flaw, unchecked = recheck_file(path)
    record: dict[str, object] = {
        "valid": not flaw,
        "flaw": flaw,
        "certified": stored,
        "holds_for": stored.holds_for,
    }
    claim = f"regret is at least {stored.regret} at {stored.setting}, for {stored.holds_for}"
    shown = [f"Rejected: {flaw.removesuffix('.')}." if flaw else f"Valid: {claim}"]
    if unchecked and not flaw:
        record["unchecked"] = unchecked
        shown.append(
            f"These keys are no part of the proof, and were not checked: {', '.join(unchecked)}."
        )
    show_answer(record, shown, json)
    if flaw:
        raise SystemExit(1)
