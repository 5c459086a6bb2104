import json
import sys
from dataclasses import dataclass

import pytest
from hypothesis import settings

from shillproof.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@dataclass(frozen=True)
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command in this process: `cli("kl", "--json", ...)`."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["shillproof", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Finished(stop.value.code or 0, *capsys.readouterr())

    return run
