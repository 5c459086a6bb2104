import sys

import pytest

from verify import catalog, decide, topics


@pytest.fixture
def reread():
    def forget():
        for cached in (catalog.by_topic, catalog.listed, catalog.entries):
            cached.cache_clear()

    yield forget
    forget()


def test_the_stored_catalog_is_current():
    assert catalog.FILE.read_text() == catalog.fresh_text(), "run `make catalog`"


@pytest.mark.parametrize("damage", ["stale", "broken", "missing"])
def test_a_bad_catalog_changes_no_entry(tmp_path, monkeypatch, reread, damage):
    expected, text = catalog.entries(), catalog.FILE.read_text()
    stale = text.replace('"digest": "', '"digest": "0').replace("lemma-1", "lemma-99")
    if damage != "missing":
        (tmp_path / "catalog.json").write_text(stale if damage == "stale" else text[:100])
    monkeypatch.setattr(catalog, "FILE", tmp_path / "catalog.json")
    reread()
    assert catalog.entries() == expected


def test_a_module_dropped_into_topics_is_found(tmp_path, monkeypatch, reread, request):
    page = (catalog.FILE.parents[1] / "docs/verdicts.md").read_text()
    (tmp_path / "dropped.py").write_text(page.split("```python\n")[1].split("```")[0])
    monkeypatch.setattr(topics, "__path__", [*topics.__path__, str(tmp_path)])
    request.addfinalizer(lambda: sys.modules.pop("verify.topics.dropped"))
    reread()
    assert decide(["uniform-best-utility"])[0].verdict == "proved"


def test_two_processes_reach_the_same_decisions():
    names = ["lemma-3", "lemma-17", "bump-slope"]
    assert decide(names, jobs=2) == decide(names)
