"""Time and peak memory of `market` on files of bids, and how both grow with the rows."""

import tempfile
from pathlib import Path
from random import Random

from commands import measure

ROWS = 4_000_000
FILES = {
    "one column of prices": ("bid", "{bid:.2f}", "max=500"),
    "one column of 17 digits": ("bid", "{bid!r}", "max=500"),
    "five columns, grouped and over a reserve": (
        "auction,bidder,time,reserve,bid",
        "{auction},user{row},2020-01-01 10:00,{reserve},{bid:.2f}",
        "column=bid,group=auction,per=reserve,max=5",
    ),
}


def write(path, header, template, rows):
    rng = Random(0)
    with path.open("w") as stream:
        print(header, file=stream)
        for row in range(rows):
            cells = {"row": row % 9973, "auction": 10**9 + row // 4, "reserve": 100 + row // 4 % 50}
            print(template.format(bid=500 * rng.random(), **cells), file=stream)


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, (header, template, options) in FILES.items():
            found = []
            for rows in (ROWS // 10, ROWS):
                write(Path(folder, "f.csv"), header, template, rows)
                found.append(
                    measure(f'market --shill 0 --buyer samples("f.csv",{options})', folder)
                )
            (tenth, _), (seconds, megabytes) = found
            print(
                f"{seconds:5.2f} s, {megabytes:4.0f} MB, {seconds / tenth:4.1f} x a tenth: {name}"
            )


if __name__ == "__main__":
    main()
