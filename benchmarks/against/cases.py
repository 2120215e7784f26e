"""What is compared. Both revisions get the same input, which is built here by the working tree."""

from typing import NamedTuple

import numpy as np

import certell
from benchmarks.common import LARGE_PAIRS, gauss
from benchmarks.published import solved_names
from benchmarks.verdicts import rotating
from certell.questions.jsr.ledger import JsrLedger
from certell.questions.jsr.products.best_words import BestWords
from certell.questions.jsr.provers.quadratics.ellipsoid import BestEllipsoid
from certell.questions.jsr.provers.tree import NormTree
from certell.questions.jsr.solve import certify
from certell.search.goal import Goal
from certell.search.portfolio import Portfolio
from certell.trusted.numbers.rationals import to_rational


class Case(NamedTuple):
    """A task of runner.py with its arguments. The short comparison leaves out large cases."""

    label: str
    task: str
    arguments: dict
    is_large: bool = False


def _case(label, task, *, is_large=False, **arguments):
    return Case(label, task, arguments, is_large)


def _gauss(dimensions, seeds):
    return [gauss(d, s) for d in dimensions for s in seeds]


def _gallery(*names):
    return [certell.gallery.load(name).to_json() for name in names]


def _tree(matrices, tolerance):
    """A certificate by a tree of norms, in the basis of the best ellipsoid."""

    def strategy(problem, goal):
        ledger = JsrLedger(problem, goal, BestWords(problem))
        Portfolio(ledger, [BestEllipsoid]).run(problem.run.deadline, 3)
        return Portfolio(ledger, [NormTree]).run(problem.run.deadline)

    return certify(matrices, Goal(to_rational(tolerance)), None, strategy=strategy).claim.data


def kernel():
    yield _case("3,000 points, d = 20", "point_norms", dimension=20, count=3000, is_real=True)
    yield _case("1,000 ellipses, d = 25", "point_norms", dimension=25, count=1000, is_real=False)


def startup():
    yield _case("the golden pair, 5 times", "process", family=_gallery("golden-pair")[0], times=5)


def published():
    yield _case("with a known best product", "jsr", families=_gallery(*solved_names()))
    yield _case("hmst to 1e-6", "jsr", families=_gallery("hmst"), tolerance=1e-6)
    yield _case("var-usamone and lots", "jsr", families=_gallery("var-usamone", "lots"))
    wavelets = [certell.gallery.daubechies(order).to_json() for order in range(2, 21)]
    yield _case("Daubechies 2…20", "jsr", families=wavelets)


def gaussian():
    yield _case("gauss(2…6, 0…4)", "jsr", families=_gauss(range(2, 7), range(5)))
    yield _case("gauss(7…14, 0…4)", "jsr", families=_gauss(range(7, 15), range(5)))


def small():
    for d in (2, 4, 6, 8, 10):
        for s in range(6):
            yield _case(f"gauss({d}, {s})", "jsr", families=[gauss(d, s)])


def medium():
    for d in range(25, 31):
        yield _case(f"gauss({d}, 0)", "jsr", families=[gauss(d, 0)], time_limit=180, is_large=True)


def polytopes():
    for d, s in LARGE_PAIRS:
        label = f"gauss({d}, {s})"
        yield _case(label, "jsr", families=[gauss(d, s)], time_limit=600, is_large=True)


def end_to_end():
    yield _case("gauss(12, 14 and 15, 0…4)", "jsr", families=_gauss((12, 14, 15), range(5)))


def checking():
    yield _case("gauss(20, 0…2)", "verify", families=_gauss([20], range(3)))
    for d in (25, 50, 100):
        modes = [rotating(d, continuous=False).tolist()]
        yield _case(f"a form, d = {d}", "verify", families=modes, question="stability")
    for d, tolerance in ((25, "0.025"), (50, "0.035"), (100, "0.1")):
        trees = [_tree(gauss(d, 0), tolerance)]
        yield _case(f"a tree, d = {d}", "verify_given", certificates=trees)


def cores():
    for s in range(2):
        yield _case(f"gauss(25, {s})", "process", family=gauss(25, s), times=1, is_large=s == 0)


def batch():
    yield _case("gauss(2…3, 0…299)", "batch", families=_gauss((2, 3), range(300)))
    yield _case("gauss(6…10, 0…11)", "batch", families=_gauss(range(6, 11), range(12)))


def census():
    for size, least in ((2, -1), (3, 0)):
        pairs = np.random.default_rng(size).integers(least, 2, (300, 2, size, size)).tolist()
        yield _case(f"300 pairs, {size}×{size} over {least}…1", "jsr", families=pairs)


def nonnegative():
    for size in (100, 500):
        for zeros in (0, 0.9):
            label = f"d = {size}, {zeros:.0%} zeros"
            yield _case(label, "nonnegative", size=size, zeros=zeros, is_large=size > 100)


def lyapunov():
    yield _case("d = 100, 3 times", "lyapunov_norm", matrices=[gauss(100, s)[0] for s in range(3)])


def elliptic_tests():
    pairs = _gauss((3, 4, 6, 8, 10), range(8))
    elliptic = [pair for pair in pairs if certell.jsr(pair).kind == "elliptic polytope"]
    for test in ("complex-polytope", "corner-cutting"):
        yield _case(test, "jsr", families=elliptic, elliptic_test=test)


def containment():
    yield _case("exact, d = 2, N = 10,000", "contains", dimension=2, count=10_000)
    yield _case("exact, d = 3, N = 200", "contains", dimension=3, count=200)
    yield _case("norm, d = 25, N = 1,000", "ellipse_norm", dimension=25, count=1000, tolerance=1e-9)
    yield _case("norm to 1e-30, d = 5", "ellipse_norm", dimension=5, count=50, tolerance=1e-30)
    for count in (200, 1000):
        label = f"pruned, d = 10, N = {count:,}"
        yield _case(label, "pruned", dimension=10, count=count, is_large=count > 200)


def constructions():
    for n in (12, 14):
        yield _case(f"many_maxima({n})", "many_maxima", n=n, is_large=n > 12)
    yield _case("half_factor(0.0005)", "half_factor", epsilon="0.0005")


def reach():
    yield _case("gauss(20, 0…3)", "jsr", families=_gauss([20], range(4)))
    yield _case("gauss(20, 4…9)", "jsr", families=_gauss([20], range(4, 10)), is_large=True)


CASES = {
    cases.__name__: cases
    for cases in (
        *(kernel, startup, published, gaussian, small, medium, polytopes, end_to_end, checking),
        *(cores, batch, census, nonnegative, lyapunov, elliptic_tests, containment, constructions),
        reach,
    )
}
