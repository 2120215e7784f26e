"""Each prover of forms on its own, with a fixed amount of work, down to a verified certificate."""

import numpy as np
import pytest
from flint import fmpq

import certell
from benchmarks import practice, structured
from benchmarks.practice import lmi_bound, radius
from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.products.best_words import BestWords
from certell.questions.jsr.provers.quadratics.ellipsoid import BestEllipsoid
from certell.questions.jsr.provers.quadratics.hull import HullOfEllipsoids
from certell.questions.jsr.provers.quadratics.image_forms import ImagesOfEllipsoid
from certell.questions.jsr.provers.quadratics.long_words import LongWords
from certell.questions.jsr.provers.quadratics.tree_basis import TreeBasis, aligning_basis
from certell.questions.jsr.provers.tree import NormTree
from certell.questions.jsr.solve import certify
from certell.search.goal import Goal
from certell.search.portfolio import Portfolio
from certell.trusted.problems.family import Family
from certell.trusted.problems.graph import Graph

# Example 5.4 of Parrilo and Jadbabaie (2008): 9.761 by one ellipsoid, and 8.9149 in truth.
PARRILO_JADBABAIE = [
    [[0, 1, 7, 4], [1, 6, -2, -3], [-1, -1, -2, -6], [3, 0, 9, 1]],
    [[-3, 3, 0, -2], [-2, 1, 4, 9], [4, -3, 1, 1], [1, -5, -1, -2]],
    [[1, 4, 5, 10], [0, 5, 1, -4], [0, -1, 4, 6], [-1, 5, 0, 1]],
]
TWO_NODES = Graph([(0, 1, 0), (0, 1, 1), (1, 0, 0), (1, 0, 1), (1, 1, 0)])


def made(kind, seed, *sizes):
    return np.round(kind(np.random.default_rng(seed), *sizes), 8)


def proved(family, *provers, work=0.3, goal=None):
    """The certificate's claim, as a fresh check derives it, and its innermost evidence."""

    def strategy(problem, goal):
        ledger = JsrLedger(problem, goal, BestWords(problem))
        ledger.best.deepen()
        return Portfolio(ledger, [BestEllipsoid, *provers]).run(problem.run.deadline, work)

    family = family.tolist() if isinstance(family, np.ndarray) else family
    data = certify(family, goal or Goal(), None, strategy=strategy).claim.data
    evidence = data["evidence"]
    while "evidence" in evidence:
        evidence = evidence["evidence"]
    return certell.verify(data), evidence


def gap(claim):
    return float(claim.upper / claim.lower - 1)


def contraction_beside(first, seed):
    """A family in a skew basis, whose first matrix has the radius 1 and whose second is less."""
    dice, size = np.random.default_rng(seed), len(first)
    basis = np.eye(size) + 0.4 * dice.standard_normal((size, size))
    pair = [first, 0.97 * practice.orthogonal(dice, size)]
    return np.round(1.1 * basis @ np.array(pair) @ np.linalg.inv(basis), 8)


def test_the_checked_bound_is_the_lmis():
    claim, evidence = proved(PARRILO_JADBABAIE)
    assert evidence["kind"] == "quadratics" and round(float(claim.upper), 3) == 9.761
    assert float(claim.upper) < lmi_bound(np.array(PARRILO_JADBABAIE, float)) * (1 + 1e-7)


@pytest.mark.parametrize(
    "first",
    [
        np.diag([-1, 0.9, 0.5]),
        np.array([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 0.9]]),
        np.diag([0.6 + 0.8j, 0.9j, -0.5]),
    ],
)
def test_a_tight_ellipsoid_is_exact(first):
    family = contraction_beside(first, 0)
    claim, evidence = proved(family)
    assert claim.status == "exact" and len(evidence["roots"]) == 1
    assert float(claim.upper) == pytest.approx(radius(family[0]), rel=1e-13)


def test_ellipsoids_are_exact_round_a_cycle_of_a_graph():
    a, b = made(lambda dice: dice.standard_normal((2, 3, 3)), 1)
    cycle = Graph([(0, 1, 0), (1, 2, 1), (2, 0, 1), (1, 0, 2)])
    claim, evidence = proved(Family([a.tolist(), b.tolist(), (a / 64).tolist()], switching=cycle))
    assert claim.status == "exact" and len(evidence["roots"][0]["word"]) == 3
    assert float(claim.upper) ** 3 == pytest.approx(radius(b @ b @ a), rel=1e-12)


def test_a_tight_ellipsoid_at_1_shows_boundedness():
    claim, _ = proved(
        [[[1, 0, 0], [3, "1/2", 1], [0, 0, "1/3"]], np.diag([0.5, 0.25, 0.5]).tolist()]
    )
    assert (claim.lower, claim.upper, claim.bounded) == (1, 1, True)


def test_a_few_forms_are_exact_where_one_is_not():
    claim, evidence = proved(PARRILO_JADBABAIE, HullOfEllipsoids, work=3)
    assert claim.status == "exact" and len(evidence["forms"][0]) > 1
    assert float(claim.upper) == pytest.approx(8.9149641437, abs=1e-9)


def test_a_hull_narrows_the_gap_of_a_sampled_system_fivefold():
    family = made(practice.sampled, 1, 3, 2, 0.01)
    claim, _ = proved(family, LongWords, HullOfEllipsoids, work=0.9)
    assert gap(claim) < (lmi_bound(family) / float(claim.lower) - 1) / 5


@pytest.mark.parametrize("kind", ["complex", "graph", "irrational", "uncertain", "huge", "skew"])
def test_more_forms_beat_one_for_every_kind_of_family(kind):
    a, b = np.array(PARRILO_JADBABAIE)[[0, 2]]
    entries = {"irrational": "sqrt(2)*({})", "uncertain": "{} +/- 1e-6", "huge": "{}e300"}
    if kind in entries:
        family = [[[entries[kind].format(x) for x in row] for row in m] for m in (a, b)]
    elif kind == "skew":
        shear = np.eye(4, dtype=int)
        shear[0, 3] = 1000
        family = shear @ np.array([a, b]) @ (2 * np.eye(4, dtype=int) - shear)
    elif kind == "graph":
        family = Family([a.tolist(), b.tolist()], switching=TWO_NODES)
    else:
        family = np.array([a + 1j * np.eye(4, k=1), b])
    one, more = proved(family)[0], proved(family, HullOfEllipsoids, work=0.15)[0]
    assert gap(one) > 1e-3 and one.lower <= more.upper
    assert gap(more) < 0.7 * gap(one)


def test_uncertain_entries_cost_about_their_radius():
    boxed = [[[f"{x} +/- 1e-4" for x in row] for row in m] for m in PARRILO_JADBABAIE]
    assert 1e-5 < float(proved(boxed)[0].upper - proved(PARRILO_JADBABAIE)[0].upper) < 1e-2


def test_the_search_stops_at_the_goal():
    claim, _ = proved(PARRILO_JADBABAIE, HullOfEllipsoids, work=9, goal=Goal(tolerance=fmpq(1, 20)))
    assert 1e-3 < gap(claim) <= 0.05


def test_stability_is_decided_at_a_small_margin():
    family = made(practice.sampled, 2, 12, 2, 0.05)
    scaled = np.round(family * (1 - 1e-4) / float(proved(family)[0].upper), 10)
    claim, _ = proved(scaled, goal=Goal(upper_below=fmpq(1), lower_above=fmpq(1)))
    assert 1 - 0.99e-4 < claim.upper < 1


def test_a_tuned_basis_narrows_a_trees_gap():
    def tree_after(*provers):
        def strategy(problem, goal):
            ledger = JsrLedger(problem, goal, BestWords(problem))
            Portfolio(ledger, [BestEllipsoid, LongWords]).run(problem.run.deadline, 0.3)
            Portfolio(ledger, provers).run(problem.run.deadline, 0.15)
            return Portfolio(ledger, [NormTree]).run(problem.run.deadline, 0.015)

        family = made(practice.springs, 0, 3).tolist()
        return gap(certify(family, Goal(), None, strategy=strategy).claim)

    assert tree_after(TreeBasis) < tree_after() / 2


def test_a_basis_aligned_with_the_best_word_closes_the_tree():
    claim, evidence = proved(structured.leslie(8, 4, 11), TreeBasis, NormTree)
    assert evidence["kind"] == "tree" and gap(claim) < 1e-12


@pytest.mark.parametrize("seed", range(8))
def test_in_an_aligned_basis_the_powers_of_one_rotation_reach_the_norm_one(seed):
    word, steps = (0, 1, 1), np.random.default_rng(seed).standard_normal((2, 5, 5))
    steps /= radius(steps[1] @ steps[1] @ steps[0]) ** (1 / 3)
    basis = aligning_basis(steps, word)
    steps = np.linalg.solve(basis, steps @ basis)
    rotations = [steps[c] @ steps[b] @ steps[a] for a, b, c in [word, (1, 1, 0), (1, 0, 1)]]
    norms = [np.linalg.norm(np.linalg.matrix_power(x, 1000), 2) for x in rotations]
    assert min(norms) == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("corner", [0, 1, "0 +/- 0.1"])
def test_families_of_rate_zero_get_a_bound(corner):
    family = [[[0, corner], [0, 0]], [[0, 0], [0, 0]]]
    claim, _ = proved(family, LongWords, TreeBasis, HullOfEllipsoids, work=0.1)
    assert claim.lower == 0 and claim.upper < 1


@pytest.mark.parametrize(
    ("family", "widest"),
    [
        (Family(PARRILO_JADBABAIE), 1e-7),
        (Family(np.array(PARRILO_JADBABAIE) * 1e-200), 1e-7),
        (Family(PARRILO_JADBABAIE[:2], switching=TWO_NODES), 1e-3),
        (Family(structured.leslie(7, 3, 2)), 1e-3),
    ],
)
def test_the_images_of_an_ellipsoid_narrow_the_gap_that_it_leaves(family, widest):
    claim, evidence = proved(family, ImagesOfEllipsoid, work=0.6)
    assert evidence["kind"] == "quadratics"
    assert gap(claim) < widest and gap(proved(family)[0]) > 5e-3


def test_images_follow_a_basis_that_is_tuned_for_the_tree():
    family = structured.delay(4, 0)[:, 1::2, 1::2]
    claim, evidence = proved(family, TreeBasis, ImagesOfEllipsoid, work=0.5)
    assert len(evidence["forms"][0]) > 4 and gap(claim) < gap(proved(family)[0]) / 10
