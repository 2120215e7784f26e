"""The methods by name, their options, and the path from a question to a checked answer."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, TypeVar

from flint import fmpq

from certell.containment.auto import auto
from certell.containment.bracket import Bracket
from certell.containment.complex_polytope import complex_polytope
from certell.containment.conclusion import conclude, conclude_if_off_span
from certell.containment.exact import exact
from certell.containment.goal import Goal, OutOfTime, read_number
from certell.containment.gram import gram
from certell.containment.hull import LARGEST_EXACT_SPAN, Hull
from certell.containment.points import PointSolver, conic_solver, kernel_solver
from certell.containment.projection import mixed, projection
from certell.containment.result import ContainmentResult, NormResult
from certell.containment.segment import outline
from certell.containment.ties import finest_accuracy
from certell.errors import InputError, InvalidCertificate
from certell.exact.limits import MAX_PROJECTION_LEVEL
from certell.exact.rationals import shorten
from certell.extras import require
from certell.model.ellipse import Ellipse
from certell.model.nested import as_list

Result = TypeVar("Result", ContainmentResult, NormResult)


def _cut_with(make_solver: Callable[[Bracket], PointSolver]) -> Callable[[Bracket], None]:
    def cut_corners(bracket: Bracket) -> None:
        outline(bracket, make_solver(bracket)).refine(finest_accuracy(bracket))

    return cut_corners


def _exact(bracket: Bracket) -> None:
    if bracket.hull.rank <= LARGEST_EXACT_SPAN:
        exact(bracket)
    else:
        require("z3", "smt")
        auto(bracket, asks_z3=True)


METHODS: dict[str, Callable[..., object]] = {
    "auto": auto,
    "complex-polytope": complex_polytope,
    "corner-cutting": _cut_with(kernel_solver),
    "projection": projection,
    "mixed": mixed,
    "gram": gram,
    "exact": _exact,
    "kernel": _cut_with(kernel_solver),
    "conic": _cut_with(conic_solver),
}
_USERS = {"conjugates": ["complex-polytope"], "level": ["projection", "mixed"], "bound": ["mixed"]}


@dataclass(frozen=True)
class Method:
    """A method and its options, where None leaves an option at its default."""

    name: str = "auto"
    conjugates: bool | None = None
    level: int | None = None
    bound: tuple[fmpq, fmpq] | None = None

    @classmethod
    def read(cls, name: Any, conjugates: Any, level: Any, bound: Any) -> "Method":
        if not isinstance(name, str) or name not in METHODS:
            raise InputError(f"unknown method {shorten(name)}; choose from {', '.join(METHODS)}")
        if level is not None:
            if not isinstance(level, Integral) or not 3 <= int(level) <= MAX_PROJECTION_LEVEL:
                raise InputError(f"the level is a whole number from 3 to {MAX_PROJECTION_LEVEL}")
            level = int(level)
        if bound is not None:
            ends = [read_number(end, "the bound") for end in as_list(bound) or [bound, bound]]
            if len(ends) != 2 or ends[0] > ends[1]:
                raise InputError("the bound is a range of norms (low, high), with low ≤ high")
            bound = ends[0], ends[1]
        method = cls(name, None if conjugates else False, level, bound)
        for option in method.options:
            if name not in _USERS[option]:
                users = " and ".join(map(repr, _USERS[option]))
                raise InputError(f"{option} is an option of {users}, not of {name!r}")
        return method

    @property
    def options(self) -> dict[str, Any]:
        given = {field.name: getattr(self, field.name) for field in fields(self)[1:]}
        return {name: value for name, value in given.items() if value is not None}


def answer(kind: type[Result], ellipse: Ellipse, hull: Hull, goal: Goal, method: Method) -> Result:
    """Search, and return what the checker derives from the evidence found."""
    bracket = Bracket(ellipse, hull, goal)
    try:
        proof, reason = conclude_if_off_span(bracket), "the ellipse leaves the polytope's span"
        if proof is None:
            reason = _search(bracket, method)
            proof = conclude(bracket)
    except InvalidCertificate as error:
        raise InputError(f"the evidence for this problem is past a limit: {error}") from error
    claim, evidence = proof
    guess = _guess(bracket) if claim.verdict == "undecided" else claim.verdict
    return kind(claim, method.name, reason, guess, evidence)


def _search(bracket: Bracket, method: Method) -> str:
    """Run the method, and say why it stopped."""
    try:
        if any(bracket.target.entries()):
            METHODS[method.name](bracket, **method.options)
        else:
            bracket.offer_evidence({"kind": "gram", "weights": []}, fmpq(0))
    except OutOfTime:
        pass
    if bracket.is_done:
        return "proved" if bracket.goal.tolerance is None else "the tolerance is met"
    if bracket.solver_verdict:
        return "Z3 finds the ellipse inside, but gives no evidence that can be checked"
    if bracket.goal.seconds_left <= 0:
        return "the time limit was reached"
    if method.name not in ("auto", "exact"):
        return f"the method {method.name!r} can narrow the bounds no further; try 'auto'"
    if bracket.goal.wants_verdict and not bracket.is_decided:
        return "the ellipse touches the boundary, or comes too close to it to tell"
    return "the norm is so nearly constant along the ellipse that no sharper evidence was found"


def _guess(bracket: Bracket) -> str:
    """Z3's answer, or else `inside` for a tie that double precision cannot tell from touching."""
    is_tie = bracket.upper is not None and bracket.upper <= 1 + fmpq(1, 10**12)
    return bracket.solver_verdict or ("inside" if is_tie else "undecided")
