"""What every family of hard markets offers, once none of its numbers is left open."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction

from auction import Market
from lowerbound.transcripts import Channels, TranscriptKL


class Construction(ABC):
    """Members count from 1. The shill has mass `gamma` at 0 and the rest at 1."""

    @property
    @abstractmethod
    def members(self) -> int: ...

    @abstractmethod
    def market(self, member: int, gamma: Fraction) -> Market: ...

    @abstractmethod
    def channels(self, member: int, gamma: Fraction) -> Channels: ...

    def kl(
        self, member: int, gamma: Fraction, allocation: Mapping[Fraction, int], digits: int = 15
    ) -> TranscriptKL:
        """The KL of the feedback, if each bid of the allocation is played so many times.

        Args:
            member: The market, counting from 1. The KL is from the baseline to it.
            gamma: The chance that the shill bids low.
            allocation: The number of rounds at each bid.
            digits: The significant digits of each result, at most 100.
        """
        return self.channels(member, gamma).transcript(allocation, digits)
