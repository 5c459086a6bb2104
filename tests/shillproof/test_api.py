"""The one import, and what its results do in a notebook."""

import dataclasses
import doctest
import inspect
import json
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import auction
import lowerbound
import shillproof as sp
import upperbound
import verify

ROOT = Path(__file__).parents[2]
NAMES = {name: getattr(sp, name) for name in sp.__all__}
FUNCTIONS = {
    **{name: one for name, one in NAMES.items() if inspect.isfunction(one)},
    **{f"gallery.{name}": getattr(sp.gallery, name) for name in sp.gallery.__all__},
}
MARKET = sp.read_market("beta(2, 5)", "uniform(0, 1)", 0.8)
INSTANCE = sp.Instance("1/100", "1/24", "1/1000", 2)
DRAWN = {
    "diagnosis": lambda: sp.diagnose(MARKET, 0.8),
    "round": lambda: sp.round_kl(INSTANCE, 0),
    "transcript": lambda: sp.transcript_kl(INSTANCE, {"19/48": 5}),
    "planted": lambda: sp.lower_bound(1e6, 1),
    "sliding": lambda: sp.family_bound("sliding", 1e4, 1),
    "regular": lambda: sp.family_bound("regular", 1e4, 1),
    "problem": lambda: sp.problem_bound(sp.gallery.bandit, 100, {"arms": 30}, attained=False),
    "problem rate": lambda: sp.problem_rate(sp.gallery.bandit, [100, 1000], attained=False),
    "simulation": lambda: sp.simulate(MARKET, "tuned", 1e5, runs=50),
    "comparison": lambda: sp.compare(MARKET, ["tuned", "fixed"], [10, 1000], runs=1),
    "study": lambda: sp.rate_study(["fixed"], quick=True),
}
TABLES = {
    **DRAWN,
    "certificate": lambda: DRAWN["problem"]().certified,
    "decision": lambda: sp.decide("lemma-3")[0],
    "claim": lambda: sp.check("x^2 >= C*x - 1", best="C")[0],
    "constant": lambda: sp.list_constants()["K"],
}


def test_the_one_import_has_every_public_name():
    packages = auction, lowerbound, upperbound, verify
    public = {name: getattr(one, name) for one in packages for name in one.__all__}
    assert public | {"gallery": sys.modules["lowerbound.gallery"]} == NAMES
    assert dir(sp) == sp.__all__
    assert not hasattr(sp, "simulation")


def test_the_import_loads_no_library_and_a_result_needs_no_pandas():
    script = """
import sys
import shillproof
dir(shillproof)
print(sorted({"numpy", "sympy", "matplotlib", "flint"} & set(sys.modules)))
sys.modules["pandas"] = None
bound = shillproof.lower_bound(1000, 1)
print("<table" in bound._repr_html_(), bound.plot()._repr_png_()[1:4])
print("matplotlib.pyplot" in sys.modules)
bound.to_frame()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["[]", "True b'PNG'", "False"]
    assert done.stderr.endswith("a data frame needs pandas: pip install pandas\n")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_each_argument_and_its_example_runs(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = inspect.getdoc(FUNCTIONS[name])
    documented = re.findall(r"^    (\w+): ", text.partition("Args:")[2].split("\n\n")[0], re.M)
    assert documented == list(inspect.signature(FUNCTIONS[name]).parameters)
    example = doctest.DocTestParser().get_doctest(text, dict(NAMES), name, None, None)
    assert any(f"{name}(" in line.source for line in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("name", TABLES)
def test_a_result_is_short_and_is_a_table_of_real_numbers(name):
    result = TABLES[name]()
    assert len(repr(result)) < 300
    frame = result.to_frame()
    assert all(f"<th>{column}</th>" in result._repr_html_() for column in frame.columns)
    texts = [cell for cell in frame.to_numpy().flat if isinstance(cell, str)]
    assert [text for text in texts if re.fullmatch(r"[-\d./e+]+", text)] == []
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("name", [*DRAWN, "instance", "family"])
def test_a_result_draws_on_the_axes_that_it_is_given_and_on_no_other(name):
    others = {
        "instance": lambda: INSTANCE,
        "family": lambda: sp.read_family(ROOT / "examples/three-bumps.toml"),
    }
    result, figure = (DRAWN | others)[name](), Figure()
    unused, given = figure.subplots(1, 2)
    assert result.plot(given) is figure
    assert (given.has_data(), unused.has_data(), len(figure.axes)) == (True, False, 2)
    assert result.plot().axes[0].get_xlabel() == given.get_xlabel() != ""
    with pytest.raises(sp.InputError, match="unknown panel 'third'"):
        result.plot(given, "third")


def test_a_frame_orders_bounds_by_their_size_while_the_strings_stay():
    bounds = [sp.lower_bound(horizon, 1) for horizon in (1e6, 1e7, 1e8)]
    strings = [bound.certified.regret for bound in bounds]
    assert max(strings) == strings[1]
    assert sp.to_frame(bounds).certified.tolist() == sorted(map(float, strings))
    assert bounds[0].certified.numbers.height == float(Fraction(bounds[0].certified.height))
    assert sp.to_frame({"short": bounds[0]}).name.tolist() == ["short"]
    with pytest.raises(sp.InputError, match="not a str"):
        sp.to_frame(strings)


def test_lists_and_dicts_of_results_are_tables_too_and_keep_a_users_text_as_text():
    claims = sp.check({"claim": [{"name": "<b>$x$", "show": "x^2 >= 0"}, {"show": "x > 0"}]})
    assert isinstance(claims, list)
    assert claims.to_frame().verdict.tolist() == ["proved", "refuted"]
    assert "<td>&lt;b&gt;$x$</td>" in claims._repr_html_()
    assert sp.list_constants().to_frame().set_index("name").sharp["path_inverse"] == 2


def test_a_diagnosis_is_still_a_plain_record():
    found = sp.diagnose(MARKET, 0.8)
    assert json.loads(json.dumps(dataclasses.asdict(found)))["value"] == 0.8


@pytest.mark.parametrize(
    "call",
    [
        lambda n: sp.diagnose(MARKET, n("3/4")),
        lambda n: sp.play(n("1/2"), n("3/4"), n("1/4")).report.tolist(),
        lambda n: sp.read_law(n("1/2")),
        lambda n: sp.samples([n("3"), n("5")], max=n("8")).breakpoints.tolist(),
        lambda n: sp.Instance(n("1/2"), n("1/32"), n("1/1024"), n("2")),
        lambda n: sp.paper_instance(n("1000"), n("1/2"), n("2")),
        lambda n: sp.round_kl(INSTANCE, n("3/8"), n("5")),
        lambda n: sp.transcript_kl(INSTANCE, {n("3/8"): n("7")}, n("5")),
        lambda n: sp.Between(n("1/4"), n("1/2")),
        lambda n: sp.gallery.shilled(n("1/2"), n("2"), n("1/4"), n("1/64")).members,
        lambda n: sp.problem_bound(sp.gallery.bandit, n("8"), {"arms": n("2"), "gap": n("1/4")}),
        lambda n: sp.auction_problem([0, 1], [[1, 0], [0, 1]], [1, 0], value=n("3/4")).members,
        lambda n: sp.make_learner("ucb", n("100"), arms=n("4")),
        lambda n: sp.Sweep(n("2")),
        lambda n: sp.simulate(
            MARKET, "tuned", n("100"), runs=n("2"), seed=n("3"), value_grid=n("9"), told=n("1/2")
        ),
        lambda n: sp.compare(MARKET, "fixed", n("100"), runs=n("2"), seed=n("3")),
        lambda n: sp.decide("lemma-1", solver_seconds=n("30"), jobs=n("1"))[0].verdict,
        lambda n: sp.check("x^2 >= 0", timeout=n("30"), jobs=n("1")),
    ],
)
def test_a_number_may_be_text_a_fraction_or_a_float(call):
    assert call(str) == call(Fraction) == call(lambda text: float(Fraction(text)))


def test_the_notebook_imports_nothing_private():
    cells = json.loads((ROOT / "examples/tour.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    assert re.findall(r"^(?:import|from) (\S+)", code, re.M) == ["matplotlib.pyplot", "shillproof"]
    assert set(re.findall(r"\bsp\.(\w+)", code)) <= set(sp.__all__)
    assert "._" not in code
