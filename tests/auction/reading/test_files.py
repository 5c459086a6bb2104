import os

import pytest

from auction import InputError
from auction.reading.files import read_limited, write_atomically


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    target = tmp_path / "kept.txt"
    write_atomically(target, "old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(target, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_reads_are_bounded_and_name_the_cause(tmp_path):
    (tmp_path / "long").write_bytes(b"12345")
    for name, cause in (
        ("long", "limit of 4 bytes"),
        ("absent", "No such file"),
        ("", "not a regular"),
    ):
        with pytest.raises(InputError, match=cause):
            read_limited(tmp_path / name, 4)
