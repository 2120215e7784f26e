"""From a solution of the inequalities to checked `quadratics` evidence."""

from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from certell.questions.exponent import tuning
from certell.questions.exponent.forms.inequalities import Inequalities, Packing, Point
from certell.questions.exponent.problem import Evidence, Problem, Proof, rationals, texts
from certell.search.forms.whole import rounding_share, whole
from certell.search.kernel.norms import Array
from certell.trusted.numbers.rationals import decimal_text, to_json, to_rational


def prove_point(system: Inequalities, point: Point) -> Proof | None:
    problem, packing = system.problem, system.packing
    forms = (point.forms + point.forms.mT) / 2 * np.outer(packing.scaling, packing.scaling)
    proofs = [_terms(system, point, inequality) for inequality in range(len(system.own))]
    groups = [proofs[k : k + system.count] for k in range(0, len(proofs), system.count)]
    evidence = {
        "kind": "quadratics",
        "degree": packing.degree,
        "functions": texts(forms.reshape(system.functions, system.count, *forms.shape[1:])),
        "flows": groups[: problem.count],
        "switches": groups[problem.count :],
    }
    return problem.prove_near(
        lambda margin: problem.wrapped(
            {**evidence, "rate": problem.rate_text(point.rate + margin)}
        ),
        tuning.POINT_MARGIN,
    )


def prove_factors(problem: Problem, factors: Array, rate: float, spare: float) -> Proof | None:
    """The proof by the norms ‖factor·x‖, with the basis multiplied into the forms.

    The bound may exceed the rate by `spare`, if that lets the forms be short.
    """
    factors = factors @ np.linalg.inv(problem.basis)
    if (margin := rounding_share(factors)) < spare and not problem.is_wide:
        short = single_forms(problem.count, whole(factors.mT @ factors))
        if proof := problem.prove({**short, "rate": problem.rate_text(rate + margin)}):
            return proof
    exact = [fmpq_mat(rationals(factor)) for factor in factors / np.abs(factors).max()]
    forms = [factor.transpose() * factor for factor in exact]
    evidence = single_forms(problem.count, [*map(form_json, forms)])
    return problem.prove_near(
        lambda margin: {**evidence, "rate": problem.rate_text(rate + margin)}, tuning.FACTOR_MARGIN
    )


def form_json(form: fmpq_mat) -> list[list[int | str]]:
    return [[*map(to_json, row)] for row in form.tolist()]


def single_forms(modes: int, forms: list[Any]) -> Evidence:
    """The evidence, but for its rate, that has one of these forms for each function."""
    return {
        "kind": "quadratics",
        "degree": 1,
        "functions": [[form] for form in forms],
        "flows": [[{}]] * modes,
        "switches": [[{"weights": [1]}]] * (len(forms) * (len(forms) - 1)),
    }


def _terms(system: Inequalities, point: Point, inequality: int) -> dict[str, Any]:
    is_switch, weights = system.is_switch[inequality], point.weights[inequality].tolist()
    unit = fmpq(1) if is_switch else system.problem.scale
    terms: dict[str, Any] = {"weights": [1]} if is_switch else {}
    if any(weights):
        terms["weights"] = [
            decimal_text(unit * to_rational(weight), up=False) if weight else 0
            for weight in weights
        ]
    if system.packing.degree > 1:
        terms["null"] = _null_form(system.packing, point.nulls[inequality], unit)
    return terms


def _null_form(packing: Packing, coefficients: Array, unit: fmpq) -> list[list[int | str]]:
    """The form, with one entry of each class changed so that it vanishes exactly."""
    scaled = packing.unpack(packing.nulls @ coefficients)
    form = rationals(scaled * np.outer(packing.scaling, packing.scaling))
    for places in packing.classes:
        (i, j), *others = ((packing.rows[k], packing.columns[k]) for k in places)
        total = sum((form[p][q] * (1 if p == q else 2) for p, q in others), fmpq(0))
        form[i][j] = form[j][i] = -total / (1 if i == j else 2)
    return [[to_json(x * unit) for x in row] for row in form]
