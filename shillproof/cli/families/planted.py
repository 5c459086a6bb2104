"""The paper's planted family, on the command line."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from auction import InputError, Market
from auction.errors import check_name
from auction.numbers import decimal_text
from auction.process import cached_property
from lowerbound import Instance, paper_instance
from lowerbound.planted.instance import max_height
from shillproof import records, tables
from shillproof.cli import options
from shillproof.cli.answers import Answer
from shillproof.cli.families.markets import DIGITS, HardMarkets
from shillproof.cli.output import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PlantedMarkets(HardMarkets):
    @cached_property
    def _instance(self) -> Instance:
        """From its width and height, or else from the paper's tuning for the horizon."""
        given = self.sizes
        if given.cell is not None and given.member is not None:
            raise InputError("in the planted family --cell and --member are the same. Give one")
        gamma = options.read_required(given.gamma, "--gamma")
        cell = options.read_whole(given.member or given.cell or "1", "--cell", 1, 10**15)
        if given.width is None and given.height is None:
            if given.horizon is None:
                raise InputError("give --width and --height, or --horizon for the paper's tuning")
            return paper_instance(self.horizon, gamma, cell)
        if given.horizon is not None:
            raise InputError("give either --width and --height, or --horizon, but not both")
        width = options.read_required(given.width, "--width")
        return Instance(gamma, width, options.read_required(given.height, "--height"), cell)

    def market(self) -> Market:
        """A run always has a horizon, which tunes the instance only if no size is given."""
        if self.sizes.width is None and self.sizes.height is None:
            return self._instance.market
        return PlantedMarkets(self.name, replace(self.sizes, horizon=None))._instance.market

    def member(self) -> Answer:
        instance = self._instance
        sizes = {
            name: decimal_text(getattr(instance, name), DIGITS)
            for name in ("gamma", "width", "height", "left", "right")
        }
        limit = max_height(instance.width, instance.cell, DIGITS)
        cell = f"{instance.cell} of {instance.cells}: [{sizes['left']}, {sizes['right']}]"
        table = tables.pairs(
            ("Chance of a low shill", sizes["gamma"]),
            ("Width of a cell", sizes["width"]),
            ("Planted cell", cell),
            ("Height of the bump", sizes["height"]),
            ("Largest valid height", limit),
        )
        record = {**sizes, "cells": instance.cells, "cell": instance.cell, "max_height": limit}
        return Answer(record, (table,))

    def draw_member(self, panel: str) -> Figure:
        from shillproof.figures.figure_one import figure_one
        from shillproof.figures.instances import instance_drawing

        own, papers = instance_drawing(self._instance), figure_one(self._instance)
        check_name(panel, ("all", *own.panels, "paper", *papers.panels), "figure")
        if panel == "paper":
            return papers.figure()
        return (papers if panel in papers.panels else own).figure(panel)

    def kl(
        self, bid: Fraction | None, allocation: dict[Fraction, int] | None, digits: int
    ) -> dict[str, Any]:
        from lowerbound import round_kl, transcript_kl

        found: dict[str, Any] = {}
        if bid is not None:
            found = records.plain(round_kl(self._instance, bid, digits))
            if not found["paper_applies"]:
                warn(
                    "this height is past the limit of the paper's proof, so its bounds are not "
                    "claimed"
                )
        if allocation is not None:
            found["transcript"] = records.plain(transcript_kl(self._instance, allocation, digits))
        return found

    def draw_kl(self) -> Figure:
        from shillproof.figures.instances import draw_channels

        return draw_channels(self._instance)

    def bound(self) -> tuple[Answer, Any]:
        from lowerbound import lower_bound

        found = lower_bound(self.horizon, self.gamma)
        searched = (
            ("The paper's argument, exact KL", found.exact_kl),
            ("Optimised and certified", found.certified),
        )
        rows = [("The paper", found.paper, "", "", "")]
        rows += [(name, one.regret, str(one.cells), one.height, one.kl) for name, one in searched]
        shown = (
            f"The rate min(T^(2/3), sqrt(T) gamma^(-1/4)) is {found.rate}.",
            "",
            tables.Table(("Bound", "Regret at least", "Cells", "Height", "Mean KL at most"), rows),
            "",
            f"These hold for {found.holds_for}",
        )
        return Answer(found, shown), found.certified

    def draw_bound(self, certified: Any, panel: str) -> Figure:
        from shillproof.figures.bounds import bound_drawing

        return bound_drawing(self.horizon, self.gamma).figure(panel)
