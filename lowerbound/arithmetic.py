"""What lets one formula run on floats, Arb balls and symbols."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from auction.quantities import Computed


@dataclass(frozen=True)
class Arithmetic:
    """The operations beyond + - * / that a number type must supply."""

    pi: Callable[[], Computed]
    sin: Callable[[Computed], Computed]
    log1p: Callable[[Computed], Computed]
    sqrt: Callable[[Computed], Computed]


FLOATS = Arithmetic(lambda: np.pi, np.sin, np.log1p, np.sqrt)
