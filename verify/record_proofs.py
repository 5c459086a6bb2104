"""What `make proofs` runs: check the proofs, and write their record only if they pass."""

import sys

from auction import InputError
from verify import ledger
from verify.kernel import write_record
from verify.methods.coq import ProofError

if __name__ == "__main__":
    try:
        record = write_record(ledger.by_id().values())
    except (ProofError, InputError) as error:
        sys.exit(f"error: {error}")
    counts = f"{len(record.theorems)} theorems for {len(record.wordings)} claims"
    sys.stdout.write(f"Coq {record.coq} checked {counts}.\n")
