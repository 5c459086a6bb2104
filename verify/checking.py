"""`check`: decide a user's own claims, from files or from text."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from auction.errors import InputError
from auction.reading.parameters import Number, exact_number, exact_whole
from auction.results import Result, ResultList, Row, witness_text
from verify.claim import Verdict
from verify.inequalities.claims import UserClaim
from verify.inequalities.outcomes import Outcome
from verify.inequalities.printing import as_texts
from verify.inequalities.reading.entries import Document, claims_of
from verify.inequalities.reading.tex_comments import read_tex_claims
from verify.inequalities.reading.toml_files import document_of, read_toml_claims
from verify.inequalities.worker import Worker

Source = str | os.PathLike[str] | Mapping[str, Any]
DEFAULT_SECONDS = 30
MAX_SECONDS = 86_400
MAX_JOBS = 256
_VERDICTS = {True: Verdict.PROVED, False: Verdict.REFUTED, None: Verdict.UNPROVEN}
_READERS: dict[str, Callable[[Path], Document]] = {
    ".toml": read_toml_claims,
    **dict.fromkeys((".tex", ".ltx", ".latex"), read_tex_claims),
}


@dataclass(frozen=True, repr=False)
class CheckedClaim(Result):
    """A claim of the user's, with its verdict: `proved`, `refuted` or `unproven`.

    `reason` says why it is not proved, and `steps` how it is. `witness` has each variable's exact
    value, as text. With `best`, `low` and `high` are decimals: the claim is proved at one and
    refuted at the other. `file` and `line` are None for a claim that came from no file.
    """

    name: str
    verdict: Verdict
    reason: str
    witness: Mapping[str, str] | None
    best: str | None
    low: str | None
    high: str | None
    file: str | None
    line: int | None
    given: tuple[str, ...]
    show: str
    steps: tuple[str, ...]

    @property
    def summary(self) -> str:
        """One line with the name, the verdict and the reason."""
        sentences = [self.reason] if self.reason else []
        if self.low and self.high:
            sentences.append(f"The best {self.best} is between {self.low} and {self.high}")
        return f"{self.verdict} {self.name}{': ' * bool(sentences)}{'. '.join(sentences)}"

    _exact = "low", "high"

    def _rows(self) -> list[Row]:
        row = {
            "name": self.name,
            "verdict": str(self.verdict),
            "witness": witness_text(self.witness),
        }
        return [row | {"reason": self.reason} | (vars(self.numbers) if self.best else {})]


def is_text(source: Source) -> bool:
    """Whether it is a claim written out, and not the name of a file."""
    if not isinstance(source, str) or Path(source).suffix.lower() in _READERS:
        return False
    return any(sign in source for sign in "<>=\u2264\u2265\u2260\u2a7d\u2a7e")


def _read(source: Source, keys: Mapping[str, object]) -> list[UserClaim]:
    if is_text(source):
        return claims_of(document_of({"claim": {"show": source, **keys}}))
    if keys:
        raise InputError(
            f"`{min(keys)}` goes with a claim that is written out, and not with a file"
        )
    if not isinstance(source, str | os.PathLike | Mapping):
        raise InputError(
            f"check takes claims as text, paths or mappings, not {type(source).__name__}"
        )
    if isinstance(source, Mapping):
        document, name = document_of(source), "the mapping"
    elif reader := _READERS.get(Path(source).suffix.lower()):
        document, name = reader(Path(source)), str(source)
    else:
        raise InputError(
            f'{str(source)[:100]!r} is neither a .toml or .tex file nor a claim such as "x^2 >= 0"'
        )
    if not document.entries:
        form = "% shillproof: show x^2 >= 0" if name.lower().endswith("tex") else "[[claim]]"
        raise InputError(f"{name} has no claim. One starts as in: {form}")
    return claims_of(document)


def read_claims(sources: Iterable[Source], **keys: object) -> list[UserClaim]:
    """All are read before any is decided, so that a typing error is reported at once."""
    given = {key: value for key, value in keys.items() if value}
    if not (claims := [claim for source in sources for claim in _read(source, given)]):
        raise InputError("check needs a file or a claim")
    return claims


def _outcomes(
    claims: Sequence[UserClaim],
    seconds: float,
    jobs: int,
    progress: Callable[[str, int, int], None] | None,
) -> list[tuple[Outcome, float]]:
    workers = [Worker() for _ in range(min(jobs, len(claims)))]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def decided(claim: UserClaim) -> tuple[Outcome, float]:
        worker = idle.get()
        try:
            return worker.decide(claim, seconds)
        finally:
            idle.put(worker)

    pool, found = ThreadPoolExecutor(len(workers)), []
    try:
        for outcome in pool.map(decided, claims):
            found.append(outcome)
            if progress:
                progress("claims", len(found), len(claims))
    finally:
        for worker in workers:
            worker.interrupt()
        pool.shutdown(cancel_futures=True)
        for worker in workers:
            worker.close()
    return found


def check_timed(
    claims: Sequence[UserClaim],
    seconds: float,
    jobs: int,
    progress: Callable[[str, int, int], None] | None = None,
) -> tuple[list[CheckedClaim], list[float]]:
    """The verdicts, and each claim's seconds. Times are kept apart so that verdicts repeat."""
    timed = _outcomes(claims, seconds, jobs, progress)
    checked: dict[int, CheckedClaim] = {}
    for claim, (outcome, _) in zip(claims, timed, strict=True):
        below = (checked[id(earlier)] for earlier in claim.assuming)
        weak = next((one for one in below if one.verdict != Verdict.PROVED), None)
        if weak and outcome.holds is not False:
            reason = f"it assumes {weak.name}, which is {weak.verdict}"
            outcome = replace(outcome, holds=None, reason=reason)
        checked[id(claim)] = CheckedClaim(
            name=claim.name,
            verdict=_VERDICTS[outcome.holds],
            reason=outcome.reason,
            witness=None if outcome.point is None else as_texts(outcome.point),
            best=str(claim.best[0].label) if claim.best else None,
            low=outcome.low,
            high=outcome.high,
            file=claim.file,
            line=claim.line,
            given=claim.given,
            show=claim.show,
            steps=outcome.steps,
        )
    return list(checked.values()), [seconds for _, seconds in timed]


def check(
    *sources: Source,
    given: str | Sequence[str] = (),
    integers: str | Sequence[str] = (),
    best: str | None = None,
    timeout: Number = DEFAULT_SECONDS,
    jobs: Number = 1,
) -> ResultList[CheckedClaim]:
    """Prove or refute your own inequalities. The result has one entry for each claim, in order.

    Args:
        sources: Claims such as "log(1 + x) <= x", paths of .toml or .tex files, or mappings with
            the keys of such a TOML file.
        given: The hypotheses of the claims that are written out, such as "x > -1".
        integers: The names of their variables that are integers.
        best: The name of a constant in them whose best value is to be enclosed.
        timeout: The seconds that each claim may take.
        jobs: How many processes share the claims.

    Example:
        >>> true, false = check("log(1 + x) <= x", "log(1 + x) <= x - x^2/2", given="x > -1")
        >>> print(true.verdict, false.verdict, false.witness)
        proved refuted {'x': '1'}
    """
    if not 0 < (seconds := exact_number(timeout, "the timeout")) <= MAX_SECONDS:
        raise InputError(f"the timeout must be above 0 and at most {MAX_SECONDS} seconds")
    jobs = exact_whole(jobs, "the number of jobs", 1, MAX_JOBS)
    flat = (one for s in sources for one in (s if isinstance(s, list | tuple) else [s]))
    claims = read_claims(flat, given=given, integers=integers, best=best)
    return ResultList(check_timed(claims, float(seconds), jobs)[0])
