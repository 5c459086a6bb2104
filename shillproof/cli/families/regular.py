"""The markets that meet Assumption 1, on the command line."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from auction.numbers import decimal_text
from auction.process import cached_property
from lowerbound.regular.certificate import RegularCertificate, best_certificate
from shillproof.cli import options
from shillproof.cli.answers import Answer
from shillproof.cli.families.searched import SearchedMarkets

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from auction.arrays import Floats
    from lowerbound.regular.family import Regular
    from lowerbound.transcripts import Channels


class RegularMarkets(SearchedMarkets):
    @cached_property
    def _family(self) -> Regular:
        height, found = self._height(), best_certificate(*self._setting("its size")).construction()
        return found if height is None else replace(found, height=height)

    @property
    def _flipped_cell(self) -> int:
        return options.read_whole(self.sizes.cell or "1", "--cell", 1, self._family.cells)

    def _count(self, members: int) -> str:
        return f"2^{members.bit_length() - 1}"

    def member(self) -> Answer:
        self._refuse_planted_options()
        family, rounding = self._family, decimal_text(self._family.rounding, 6)
        signs = "".join(
            "+" if sign > 0 else "-" for sign in family.buyer(self._number(family)).signs
        )
        keys = {"cells": family.cells, "signs": signs, "rounding": rounding}
        return self._described(
            family,
            keys | {"holds_for": RegularCertificate.holds_for},
            ("Signs of the cells", signs),
            ("Largest height allowed", family.height_limit),
            ("Corners rounded within", rounding),
        )

    def draw_member(self, panel: str) -> Figure:
        from shillproof.figures.regular import regular_drawing

        return regular_drawing(self._family, self._number(self._family)).figure(panel)

    def _channels(self) -> Channels:
        self._refuse_planted_options(takes_cell=True)
        gamma = self.gamma
        return self._family.channels(self._number(self._family), gamma, self._flipped_cell)

    def _bump(self) -> tuple[Floats, str]:
        family, cell = self._family, self._flipped_cell
        left = family.lefts[cell - 1]
        bids = np.linspace(float(left), float(left + 3 * family.step), 61)
        return bids, f"the sign of cell {cell} of {family.cells}"

    def draw_bound(self, certified: RegularCertificate, panel: str) -> Figure:
        from shillproof.figures.regular import regular_drawing

        return regular_drawing(certified.construction(), 1).figure(panel)
