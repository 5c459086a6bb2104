"""Past its first rows a file is read in bulk. That must give what was written, and no more."""

import csv
from random import Random

import pytest

from auction import InputError, read_law, samples_in
from auction.laws.empirical import Empirical
from auction.reading.bids import columns

pytestmark = pytest.mark.filterwarnings("ignore::auction.ReadingWarning")

STYLES = [
    "{:.2f}".format,
    "${:,.2f}".format,
    lambda bid: f"{bid:,.2f} \u20ac".translate(str.maketrans(",.", ".,")),
    lambda bid: f"{bid:,.2f}".translate(str.maketrans(",.", "\xa0,")),
    lambda bid: f"{bid:.17e}",
    repr,
]


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(columns, "_LEAST_ROWS", 7)
    monkeypatch.setattr(columns, "_BATCH_CELLS", 1)


@pytest.mark.parametrize("seed", range(60))
def test_a_file_written_by_the_csv_module_is_read_back(tmp_path, seed):
    rng, path = Random(seed), tmp_path / "f.csv"
    style, header = STYLES[seed % 6], rng.sample(["auction", "note", "bid"], 3)
    notes = rng.choice(
        [["x"], ["", "plain", "Total Gym"], ["a,b;c", 'a "q"', "two\nlines", "\u00e9"]]
    )
    best, empty = {}, 0
    with path.open("w", newline="", encoding=rng.choice(["utf-8", "utf-16", "cp1252"])) as stream:
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        writer = csv.writer(stream, delimiter=rng.choice(",;\t|"), quoting=quoting)
        writer.writerow(header)
        for row in range(150):
            name = "lot " + str(rng.randrange(20)) * rng.choice([1, 1, 1 + row // 10])
            bid = round(rng.random() * 10 ** rng.randrange(7), 2) if rng.random() < 0.9 else None
            cells = {
                "auction": name,
                "note": rng.choice(notes),
                "bid": style(bid or 0) * (bid is not None),
            }
            writer.writerow([cells[heading] for heading in header] + [""] * (seed % 5 == 0))
            if bid is None:
                empty += 1
            else:
                best[name] = max(best.get(name, 0), bid)
            if rng.random() < 0.05:
                writer.writerow(rng.choice([[], ["# page 2"], header, ["", "", ""]]))
    law = read_law(f'samples("{path}", column=bid, group=auction, skip_empty=True, max=1e6)')
    assert law == Empirical([bid / 1e6 for bid in best.values()])
    assert samples_in(law)[0].skipped == empty


@pytest.mark.parametrize("separator", [",", " ", "   "])
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a|n/a", ": 'n/a' is not a number"),
        ("a|0.5x", ": '0.5x' is not a number"),
        ("a|0.5" + "0" * 30 + "x", ": '0.50+x' is not a number"),
        ("a|7", ": '7' is outside"),
        ("a|-0.5", ": '-0.5' is outside"),
        ("Total|0.5", " .* is a summary"),
        ("a|0.5|0.5", " has 3 cells"),
        ("a", " has (no bid|1 of 2 cells)"),
        ('"a|0.5', " has a quotation mark"),
    ],
)
def test_a_bad_row_far_down_is_named(tmp_path, separator, row, cause):
    lines = ["lot|bid", *["a|0.25"] * 120, "", *["a|0.25"] * 9, row, *["a|0.25"] * 20]
    (tmp_path / "f.csv").write_text("\n".join(lines).replace("|", separator))
    with pytest.raises(InputError, match=f"row 132{cause}"):
        read_law(f'samples("{tmp_path / "f.csv"}", column=bid)')


def test_the_decimal_mark_is_settled_by_the_whole_file(tmp_path):
    (path := tmp_path / "f.csv").write_text("bid\n" + "7\n" * 20 + "1,250\n" * 50 + "2,5\n")
    assert read_law(f'samples("{path}", max=1e4)') == Empirical(
        [bid / 1e4 for bid in [7] * 20 + [1.25] * 50 + [2.5]]
    )
