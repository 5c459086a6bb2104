"""Options that several commands share. Numbers arrive as text, to be read exactly."""

from pathlib import Path
from typing import Annotated

from typer import Option

Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw to an .svg, .pdf or .png file.")]
Jobs = Annotated[
    str | None, Option(metavar="N", help="Processes to use.", show_default="all cores")
]
Seed = Annotated[str, Option(metavar="S", help="Seed from which every run's draws derive.")]

Horizon = Annotated[str | None, Option(metavar="T", help="Number of rounds, at most 1e15.")]
Gamma = Annotated[str | None, Option(metavar="G", help="Probability of a low shill, in (0, 1].")]
Width = Annotated[str | None, Option(metavar="H", help="Width of a cell, at most 1/24.")]
Height = Annotated[str | None, Option(metavar="E", help="Height of the planted bump.")]
Cell = Annotated[str | None, Option(metavar="A", help="The planted cell.", show_default="1")]

Buyer = Annotated[str | None, Option(metavar="D", help="Law of the real competing bid.")]
Shill = Annotated[str | None, Option(metavar="D", help="Law of the shill bid.")]
Values = Annotated[
    str | None, Option(metavar="D", help="Law of the value.", show_default="point(1)")
]


def read_whole(text: str, name: str, least: int, most: int) -> int:
    from auction.numbers import read_number, whole_number

    return whole_number(read_number(text, name), name, least, most)


def read_jobs(text: str | None) -> int:
    import joblib

    return int(joblib.cpu_count()) if text is None else read_whole(text, "--jobs", 1, 256)


def read_seed(text: str) -> int:
    return read_whole(text, "--seed", 0, 2**63)
