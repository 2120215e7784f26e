"""What these files share: judges that owe nothing to certell, and a search. It states no result."""

from fractions import Fraction

import z3
from hypothesis import Phase, find, settings


def squared_support(ellipse, x):
    """(a·x)² + (b·x)², for numbers or symbols."""
    return sum(sum(c * t for c, t in zip(r, x, strict=True)) ** 2 for r in (ellipse.a, ellipse.b))


def z3_finds_norm_above(problem, level=1):
    """Whether some x has Q0(x) > level²·Q_k(x) for all k, by Z3's real arithmetic."""
    x = z3.RealVector("x", len(problem.ellipse.a))

    def form(ellipse):
        radii = (ellipse.a, ellipse.b)
        sums = [z3.Sum([z3.RealVal(c) * t for c, t in zip(r, x, strict=True)]) for r in radii]
        return sums[0] * sums[0] + sums[1] * sums[1]

    solver = z3.SolverFor("QF_NRA")
    for member in problem.polytope.ellipses:
        solver.add(form(problem.ellipse) > z3.RealVal(Fraction(level) ** 2) * form(member))
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def counterexample(strategy, refutes):
    """A shrunk example that refutes a statement. Raises NoSuchExample if Hypothesis finds none."""
    search = settings(max_examples=500, phases=[Phase.generate, Phase.shrink])
    return find(strategy, refutes, settings=search)
