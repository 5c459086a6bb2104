"""The digest of a certificate. It exposes any edit, and no proof relies on it."""

import hashlib
import json
from dataclasses import asdict, replace
from typing import Any, Self

FORMAT = 1
EDITED = "the digest does not match: the certificate was edited after it was issued"


class Sealed:
    """For a frozen dataclass with a field `digest`."""

    def sealed(self) -> Self:
        record: Any = self
        content = json.dumps(asdict(replace(record, digest="")), sort_keys=True)
        sealed: Self = replace(record, digest=hashlib.sha256(content.encode()).hexdigest())
        return sealed
