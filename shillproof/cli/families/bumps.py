"""The sliding family and a user's own bumps, on the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from auction.process import cached_property
from lowerbound import Family, read_family
from lowerbound.bounds import SLIDING, settled_bumps
from lowerbound.families.certificate import FamilyCertificate
from shillproof.cli.answers import Answer
from shillproof.cli.families.searched import SearchedMarkets
from shillproof.text import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from auction.arrays import Floats
    from lowerbound.transcripts import Channels


class BumpMarkets(SearchedMarkets):
    @cached_property
    def source(self) -> Family | str:
        return self.name if self.name == SLIDING else read_family(self.name)

    def _sized(self, *, may_lack_height: bool) -> Family:
        given, height = self.source, self._height()
        if isinstance(given, str):
            found = settled_bumps(given, *self._setting("its size"))
            return found if height is None else found.with_height(height)
        given = given if height is None else given.with_height(height)
        if given.has_members and (given.height is not None or may_lack_height):
            return given
        left_open = "its height" if given.has_members else "its size"
        return settled_bumps(given, *self._setting(left_open))

    @cached_property
    def _family(self) -> Family:
        return self._sized(may_lack_height=False)

    @cached_property
    def _shown(self) -> Family:
        self._refuse_planted_options()
        return self._sized(may_lack_height=self.sizes.horizon is None)

    def member(self) -> Answer:
        family, member = self._shown, self._number(self._shown)
        plateau, binding, weight = family.plateau, family.binding, family.weight(member)
        cause = f", for {binding[0]} {binding[1].where}" if binding else ""
        keys = {"weight": weight, "family": family.described()}
        return self._described(
            family,
            keys | {"holds_for": FamilyCertificate.holds_for},
            ("Member", f"{member:,} of {family.members:,}"),
            ("Heights are valid below", f"{family.max_height}{cause}"),
            ("Weight of this member", figures(str(weight), 6)),
            ("Plateau", f"utility {plateau.level} on [{plateau.start}, {plateau.end}]"),
        )

    def draw_member(self, panel: str) -> Figure:
        from shillproof.figures.families import family_drawing

        return family_drawing(self._shown, self._number(self._shown)).figure(panel)

    def _channels(self) -> Channels:
        self._refuse_planted_options()
        gamma = self.gamma
        return self._family.channels(self._number(self._family), gamma)

    def _bump(self) -> tuple[Floats, str]:
        from shillproof.figures.families import bids_around

        member = self._number(self._family)
        bids = bids_around(self._family, range(member, member + 1), 80)
        return bids, f"member {member:,} of {self._family.members:,}"

    def draw_bound(self, certified: FamilyCertificate, panel: str) -> Figure:
        from shillproof.figures.families import family_bound_drawing

        return family_bound_drawing(certified).figure(panel)
