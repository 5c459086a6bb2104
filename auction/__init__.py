"""The model: distributions, a market, utility and one round of max-shilled feedback.

The names in `__all__` are public. The submodules are private.
"""

from typing import TYPE_CHECKING

from auction.exports import on_demand

if TYPE_CHECKING:
    from auction.errors import InputError, ReadingWarning, ResourceError
    from auction.feedback import Feedback, play
    from auction.laws.distribution import Distribution
    from auction.laws.empirical import Sample, samples_in
    from auction.market import Market
    from auction.reading.laws import read_law, read_market
    from auction.reading.observed import samples
    from auction.results import to_frame
    from auction.shilling import Diagnosis, diagnose
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "errors": "InputError ReadingWarning ResourceError",
            "feedback": "Feedback play",
            "laws.distribution": "Distribution",
            "laws.empirical": "Sample samples_in",
            "market": "Market",
            "reading.laws": "read_law read_market",
            "reading.observed": "samples",
            "results": "to_frame",
            "shilling": "Diagnosis diagnose",
        },
    )

__all__ = [
    "Diagnosis",
    "Distribution",
    "Feedback",
    "InputError",
    "Market",
    "ReadingWarning",
    "ResourceError",
    "Sample",
    "diagnose",
    "play",
    "read_law",
    "read_market",
    "samples",
    "samples_in",
    "to_frame",
]
