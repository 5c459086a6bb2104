"""Quadratic forms on a path: Lemmas 16 and 17."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product

import mpmath as mp
import numpy as np
import sympy as sp

from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.design import Design
from upperbound.learners.paper.formulas import suffix_difference
from verify.claim import Claim, Fault, Steps, Verdict
from verify.methods import agree, at_most, cases, counterexample, entails, identity, reals, slip
from verify.methods.cases import Case, Pair
from verify.methods.terms import Exact, Term

SHARP = sp.Integer(2)
X, Y = reals("x y")


def _laplacian(size: int) -> Term:
    differences = sp.Matrix(size - 1, size, lambda i, j: int(j == i + 1) - int(j == i))
    return differences.T * differences


def _form(gram: Term, vector: Sequence[Term]) -> Term:
    column = sp.Matrix(vector)
    return (column.T * gram.LUsolve(column))[0]


def _contrast(size: int, first: int, second: int) -> list[int]:
    return [int(at == first) - int(at == second) for at in range(size)]


def _small_enough(constant: Exact) -> Term:
    """A power of ten well inside the gap between `constant` and the sharp one."""
    small = sp.Rational(1, 100)
    while constant < SHARP and 10 * small > SHARP - constant:
        small /= 100
    return small


def check_path_inverse(constant: Exact = SHARP) -> Steps:
    """d' A^-1 d is the supremum of (x_a - x_b)^2 / E, with E = sum x^2 + beta sum (dx)^2."""
    yield entails(
        "The bound 1: (x - y)^2 <= C (x^2 + y^2)", [], constant * (X**2 + Y**2) >= (X - Y) ** 2
    )
    total, squares, edges, root = reals("sum squares r sqrt_beta")
    yield entails(
        "The bound r/beta: (sum dx)^2 <= r sum dx^2, by induction on r",
        [edges >= 1, squares >= 0, total**2 <= edges * squares],
        (total + X) ** 2 <= (edges + 1) * (squares + X**2),
    )
    change = X * abs(X) - Y * abs(Y)
    yield entails(
        "An edge's share of E is at least sqrt(beta) times the change in x|x| across it",
        [root > 0],
        root * change <= (X**2 + Y**2) / 2 + root**2 * (X - Y) ** 2,
    )
    yield entails(
        "The bound 1/sqrt(beta): those changes telescope",
        [X >= Y],
        constant * change >= (X - Y) ** 2,
    )
    (beta,) = reals("beta")
    two_nodes = _form(sp.eye(2) + beta * _laplacian(2), [1, -1])
    yield identity("2 is sharp: two nodes give 2/(1 + 2 beta)", (two_nodes, SHARP / (1 + 2 * beta)))
    yield slip(
        entails(
            "The printed 1/k <= C/sqrt(beta), for large beta",
            [root > 0, edges >= 2],
            root <= 1000 * edges,
        )
    )

    def small_paths() -> Iterator[Case]:
        for size, weight in product((2, 3, 5), (_small_enough(constant), 1, 4, 10**4)):
            inverse = (sp.eye(size) + weight * _laplacian(size)).inv()
            for a, b in combinations(range(size), 2):
                form = inverse[a, a] + inverse[b, b] - 2 * inverse[a, b]
                bound = constant * min(1, sp.S(b - a) / weight, 1 / sp.sqrt(weight))
                where = {"k": size, "beta": weight, "a": a + 1, "b": b + 1}
                yield at_most(form, bound), {**where, "form": form, "bound": bound}

    yield cases("The statement on short paths", "exact enumeration", small_paths())

    def closed_form() -> Iterator[Pair]:
        for size, weight in ((3, 1), (12, 2), (20, 1000)):
            gram = mp.matrix((sp.eye(size) + weight * _laplacian(size)).tolist())
            potentials = mp.lu_solve(gram, _contrast(size, 0, size - 1))
            decay = 1 - 2 / (1 + mp.sqrt(1 + 4 * weight))
            expected = 2 * (1 - decay) * (1 - decay ** (size - 1)) / (1 + decay**size)
            yield potentials[0] - potentials[size - 1], expected, {"k": size, "beta": weight}

    yield agree("A dense solve against the closed form for a path's two ends", closed_form)


def check_spectrum(constant: int = 4) -> Steps:
    angle, node, sine, share = reals("theta j sine m/k")

    def mode(at: Term) -> Term:
        return sp.cos(angle * (2 * at - 1))

    second_difference = 2 * mode(node) - mode(node - 1) - mode(node + 1)
    yield identity(
        "With theta = pi m/2k, cos((2j - 1) theta) has the eigenvalue 4 sin^2(theta)",
        (second_difference, 4 * sp.sin(angle) ** 2 * mode(node)),
        (mode(0), mode(1)),
        (mode(node + 1) - mode(node), -2 * sp.sin(2 * node * angle) * sp.sin(angle)),
    )
    yield entails(
        "So it is at least 4 m^2/k^2",
        [share >= 0, sine >= share],
        4 * sine**2 >= constant * share**2,
    )
    yield identity(
        "The squared modes telescope to k/2, so a unit mode has phi^2 <= 2/k",
        (
            4 * sp.sin(2 * angle) * (mode(node) ** 2 - sp.S.Half),
            sp.sin(4 * node * angle) - sp.sin(4 * (node - 1) * angle),
        ),
    )
    (a, b) = reals("a b")

    def ramp(at: Term) -> Term:
        return sp.Min(sp.Max(at, a), b)

    current = 2 * ramp(node) - ramp(node - 1) - ramp(node + 1)
    yield entails(
        "A potential that rises by 1 an edge from a to b solves L x = d, so the form is r",
        [b >= a + 1],
        sp.Implies(sp.Eq(node, a), sp.Eq(current, -1)),
        sp.Implies(sp.Eq(node, b), sp.Eq(current, 1)),
        sp.Implies((abs(node - a) >= 1) & (abs(node - b) >= 1), sp.Eq(current, 0)),
    )


def _row(value: Term, bid: Term, next_bid: Term) -> Term:
    return sp.Matrix([suffix_difference(value, bid, next_bid, *unit) for unit in ((1, 0), (0, 1))])


def check_path_bound_as_printed() -> Steps:
    """The value 1/2 bids 0 in n rounds and 1/2 in one. The bound is asked of the value 1."""
    rounds = sp.Symbol("n", positive=True)
    row, contrast = _row(sp.S.Half, 0, sp.S.Half), _row(1, 0, sp.S.Half)
    variance = sp.factor(_form(sp.diag(rounds, 1) + rounds * row * row.T, contrast))
    active = ActiveSets(1, np.array([0.5, 1.0]), np.zeros(2), np.full(2, 0.5))
    design = Design(active, np.array([[400.0, 1.0], [0.0, 0.0]]), np.array([True]), 1.0, 1.0)
    yield counterexample(
        "Q <= C k / M for some constant C",
        "algebra",
        [
            sp.limit(variance / (2 / rounds), rounds, sp.oo) == sp.oo,
            abs(design.variances[1] - variance.subs(rounds, 400)) < 1e-12,
        ],
        {
            "grid": "(0, 1/2)",
            "v": "1",
            "rows from the value": "1/2",
            "W": "(n, 1)",
            "M": "n",
            "Q": variance,
            "bound": "2C/n",
            "Q at n 400": variance.subs(rounds, 400),
        },
    )


def check_path_bound(constant: Exact = SHARP) -> Steps:
    margin, cdf, direct, fewest, root, form, length = reals("a F W W_min sqrt_beta form r")
    yield entails(
        "In utility coordinates x = a F, a node's weight is at least W_min",
        [margin >= 0, margin <= 1, direct >= fewest, fewest > 0],
        direct * cdf**2 >= fewest * (margin * cdf) ** 2,
    )
    mass = root**2 * fewest
    lemma_17 = [form <= SHARP, form <= SHARP * length / root**2, form <= SHARP / root]
    yield entails(
        "Lemma 17 with beta = M_min / W_min gives the three bounds",
        [*lemma_17, fewest > 0, root > 0, length >= 1],
        form / fewest <= constant / fewest,
        form / fewest <= constant * length / mass,
        form / fewest <= constant / (root * fewest),
    )
    small = _small_enough(constant)
    row = _row(1, 0, small)
    variance = _form(sp.eye(2) + small * row * row.T, row)
    where = {"grid": (0, small), "v": 1, "W": 1, "M": small, "Q": variance, "bound": constant}
    yield cases(
        "Two close bids, where Q nears 2",
        "exact enumeration",
        [(at_most(variance, constant), where)],
    )

    def designs() -> Iterator[Case]:
        rng = np.random.default_rng(16)
        for draw in range(200):
            active = ActiveSets.initial(np.array([1.0]), epoch=1 + draw % 6)
            size, weight = active.grid.size, 10.0 ** rng.uniform(-4, 4)
            plays = rng.integers(1, 4, (1, size)).astype(float)
            largest = Design(active, plays, np.ones(size - 1, dtype=bool), 1.0, weight).variances[0]
            least, thinnest = plays.min(), weight * plays[0, 0]
            bound = float(constant) * min(1 / least, size / thinnest, (least * thinnest) ** -0.5)
            yield largest <= bound, {"draw": draw, "Q": largest, "bound": bound}

    yield cases("The learner's own Q on random designs", "product's learner", designs())


def check_domination_as_printed() -> Steps:
    cdf = sp.Matrix([0, 1])
    collected, supposed = ((_row(value, 0, sp.S.Half).T * cdf)[0] ** 2 for value in (sp.S.Half, 1))
    yield counterexample(
        "One row from the value 1/2 dominates one from the value 1",
        "exact enumeration",
        [collected < supposed],
        {"grid": "(0, 1/2)", "vector": "(0, 1)", "left side": collected, "right side": supposed},
    )


def check_domination(shift: Fraction = Fraction(0)) -> Steps:
    value, bid, next_bid = reals("v q q'")
    collected = suffix_difference(value + shift, bid, next_bid, X, Y)
    yield identity(
        "A row is the first difference of a F",
        (collected, (value - next_bid) * Y - (value - bid) * X),
    )


_VARIATIONAL = "g' G^-1 g is the supremum of (g' x)^2 / (x' G x)"
_ONE_VALUE = "all suffix rows were built with the value $v$"

CLAIMS = (
    Claim(
        id="lemma-16",
        paper="Lemma 16",
        label="lem:optimistic-path-bound",
        title="Path bound on Q",
        statement=r"$Q(v) \le C \min(1/W, k/M, 1/\sqrt{W M})$, where $W$ and $M$ are the least "
        "direct count and the least weighted suffix mass on the $k$ active bids.",
        depends_on=("suffix-domination", "lemma-17"),
        check=check_path_bound_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading="The paper does not define $N^{suf}$. Here it counts an edge's rows from all "
        "values, which is what Lemma 14 needs.",
        erratum="Count in $M$ only the rows built with the same value. Then $C = 2$.",
        repair=Claim(
            id="lemma-16-repaired",
            paper="Lemma 16, repaired",
            title="Path bound on Q, one value",
            statement=r"$Q(v) \le 2 \min(1/W, k/M, 1/\sqrt{W M})$, and 2 is sharp.",
            hypotheses=("$M$ counts only rows built with the value $v$",),
            assumes=(_VARIATIONAL,),
            depends_on=("suffix-domination-repaired", "lemma-17"),
            check=check_path_bound,
            on_record=Verdict.PROVED,
            wrong_variants={"C = 1.9998": {"constant": sp.Rational(19998, 10000)}},
        ),
    ),
    Claim(
        id="lemma-17",
        paper="Lemma 17",
        label="lem:path-inverse-bound",
        title="Path inverse bound",
        statement=r"For nodes $r$ apart on a path, $d^T (I + \beta L)^{-1} d \le "
        r"C \min(1, r/\beta, 1/\sqrt{\beta})$. The sharp constant is $C = 2$.",
        hypotheses=(r"$\beta > 0$", "$d = e_a - e_b$, and $L$ is the path's Laplacian"),
        assumes=(_VARIATIONAL,),
        check=check_path_inverse,
        on_record=Verdict.PROVED,
        wrong_variants={"C = 1.9998": {"constant": sp.Rational(19998, 10000)}},
        fault=Fault.TYPO,
        erratum=r"Drop the term $C/k$, which exceeds $C/\sqrt{\beta}$ for large $\beta$. The "
        "summand falls, so the integral alone bounds the sum.",
    ),
    Claim(
        id="suffix-domination",
        paper="Proof of Lemma 16",
        title="Suffix rows dominate a path",
        statement=r"$G_{suf} \succeq M A_v D^T D A_v$.",
        check=check_domination_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STEP,
        reading="Algorithm 5 builds each row with that round's value, and $M$ counts them all.",
        repair=Claim(
            id="suffix-domination-repaired",
            paper="Proof of Lemma 16, repaired",
            title="Suffix rows dominate, one value",
            statement=r"$G_{suf} \succeq M A_v D^T D A_v$.",
            hypotheses=(_ONE_VALUE,),
            check=check_domination,
            on_record=Verdict.PROVED,
            wrong_variants={"rows from another value": {"shift": Fraction(1, 4)}},
        ),
    ),
    Claim(
        id="path-spectrum",
        paper="Proof of Lemma 17",
        title="Spectrum of the path",
        statement=r"$d^T L^+ d = r$, $\lambda_m \ge 4 m^2/k^2$, and every unit eigenvector has "
        r"$\phi^2 \le 2/k$.",
        assumes=("Jordan's inequality, sin(pi x/2) >= x on [0, 1]",),
        check=check_spectrum,
        on_record=Verdict.PROVED,
        wrong_variants={"5 for 4": {"constant": 5}},
    ),
)
