import pytest

from auction import InputError, read_law
from auction.laws.empirical import Empirical

pytestmark = pytest.mark.filterwarnings("ignore::auction.ReadingWarning")

CLEAN = "lot,highest_bid\na,1.25\nb,2.5\nc,4\n"
GERMAN = "Größe;highest_bid\na;1,25\nb;2,5\nc;4\n"
SAME = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "code page and decimal commas": GERMAN.encode("cp1252"),
    "title": ("Timber sales, 1982\n\n" + CLEAN).encode(),
    "separator hint": ("sep=;\r\n" + GERMAN).encode(),
    "blank rows": CLEAN.replace("\n", "\r\n,\r\n\r\n").encode(),
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "letter case": CLEAN.replace("highest_bid", " Highest Bid ").encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "quoted decimal commas": b'lot,highest_bid\na,"1,25"\nb,"2,5"\nc,4\n',
    "one column": b"highest_bid\n1,25\n2,5\n4\n",
    "currency": CLEAN.replace(",1", ",$1").encode(),
    "three decimals": b"lot;highest_bid\na;1,250\nb;2,500\nc;4,000\n",
}


def read(tmp_path, content, options='column="highest_bid", max=5'):
    (tmp_path / "bids.csv").write_bytes(content)
    return read_law(f'samples("{tmp_path / "bids.csv"}", {options})')


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_gives_the_same_law(tmp_path, name):
    assert read(tmp_path, SAME[name]) == Empirical([0.25, 0.5, 0.8])


def test_a_header_in_a_legacy_code_page_is_found(tmp_path):
    assert read(tmp_path, "ставка\n0.5\n".encode("cp1251"), 'column="Ставка"') == Empirical([0.5])


@pytest.mark.parametrize(
    "content", [b"0.25\n0.5\n", b"bid\n0.25\n0.5\n", b"Title\nbid\n0,25\n0,5\n"]
)
def test_one_column_needs_no_name(tmp_path, content):
    assert read(tmp_path, content, "max=1") == Empirical([0.25, 0.5])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("2.5", "n/a"), "row 3: 'n/a' is not a number"),
        (CLEAN.replace("2.5", "nan"), "row 3: 'nan' is not a number"),
        (CLEAN.replace("2.5", ""), "row 3 has no bid"),
        (CLEAN.replace("2.5", "2,5"), "row 3 has 3 cells"),
        (CLEAN.replace("2.5", "7"), r"row 3: '7' is outside \[0, 5\]"),
        (CLEAN.replace("2.5", "-1"), "row 3: '-1' is outside"),
        (CLEAN + "Total,4.5\n", "row 5 .* is a summary"),
        (GERMAN.replace("2,5", "2.5"), "row 3: '2.5' does not use the decimal mark"),
        (CLEAN.replace("highest", "higest"), "Did you mean 'higest_bid'"),
        ("highest_bid,Highest_Bid\n1,2\n", "more than one column"),
        ("lot,highest_bid\n", "no rows"),
        ("", "empty"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause_and_row(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content.encode())


def test_an_ambiguous_number_is_refused_until_the_decimal_mark_is_named(tmp_path):
    content, options = b"lot;bid\na;1,250\n", 'column="bid", max=2500'
    with pytest.raises(InputError, match=r"row 2: '1,250' could be 1\.25 or 1250"):
        read(tmp_path, content, options)
    assert read(tmp_path, content, options + ', decimal="."') == Empirical([0.5])


def test_several_columns_need_a_name(tmp_path):
    with pytest.raises(InputError, match="'lot', 'highest_bid'"):
        read(tmp_path, CLEAN.encode(), "max=5")
