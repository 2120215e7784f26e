"""Evidence by quadratic forms in the monomials m(x): V(x)^(2·degree) = max_k m(x)ᵀ·Q_k·m(x)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from math import comb
from typing import Any

from flint import arb_mat, ctx, fmpq, fmpq_mat

from certell.trusted.check.definite import is_definite
from certell.trusted.check.exponent import lift
from certell.trusted.check.exponent.modes import (
    Upper,
    conclude,
    condition,
    flow,
    rational_matrices,
    read_functions,
    shifted,
    switches,
)
from certell.trusted.check.jsr.system import System
from certell.trusted.check.reading import (
    field,
    integer,
    items,
    numbers,
    only_fields,
    rational,
    require,
)
from certell.trusted.check.sealing import step
from certell.trusted.numbers.limits import MAX_DIMENSION
from certell.trusted.numbers.linear import is_semidefinite
from certell.trusted.numbers.monomials import monomials
from certell.trusted.numbers.work import spend

MAX_DEGREE = 32


@dataclass(frozen=True)
class _Reader:
    monomials: list[lift.Monomial]

    def symmetric(self, data: Any, what: str) -> fmpq_mat:
        size = len(self.monomials)
        form = fmpq_mat([numbers(row, what, size, None) for row in items(data, what, size)])
        require(form == form.transpose(), f"{what} is not symmetric")
        return form

    def forms(self, data: Any) -> list[fmpq_mat]:
        forms = [self.symmetric(form, "a form") for form in items(data, "a function")]
        require(bool(forms), "a function has no form")
        require(
            all(is_definite(arb_mat(form)) is True for form in forms),
            "a form is not proved positive definite",
        )
        return forms

    def terms(self, data: Any, forms: list[fmpq_mat]) -> tuple[fmpq, fmpq_mat]:
        """Σμ, and Σ μ_l·Q_l plus a form that vanishes on the monomials."""
        require(isinstance(data, Mapping), "the proof of an inequality must be an object")
        only_fields(data, ("weights", "null"))
        size = len(self.monomials)
        weights = numbers(data.get("weights", [0] * len(forms)), "the weights", len(forms), None)
        require(all(weight >= 0 for weight in weights), "a weight is negative")
        total = fmpq_mat(size, size)
        if "null" in data:
            total = self.symmetric(data["null"], "a null form")
            require(lift.vanishes(total, self.monomials), "a null form does not vanish")
        for weight, form in zip(weights, forms, strict=True):
            if weight:
                total += form * weight
                spend(10 * size**2, _height(total))
        return sum(weights, fmpq(0)), total


def check_quadratics(system: System, dwell: fmpq, evidence: Mapping[str, Any]) -> Upper:
    only_fields(evidence, ("kind", "rate", "degree", "functions", "flows", "switches"))
    rate = rational(field(evidence, "rate"), "the rate")
    degree = integer(field(evidence, "degree"), "the degree", 1, MAX_DEGREE + 1)
    size = comb(system.dimension + degree - 1, degree)
    require(size <= 2 * MAX_DIMENSION, "the number of monomials is past the limit")
    reader = _Reader(monomials(system.dimension, degree))
    functions = [*map(reader.forms, read_functions(system, dwell, evidence))]
    spend(100 * system.count * size * system.dimension * degree, ctx.prec)
    exact = cache(partial(rational_matrices, system))

    def generator(matrix: Any) -> Any:
        """Its flow is that of the monomials, discounted at the rate. It is too large to keep."""
        return lift.generator(shifted(matrix, rate), degree)

    for mode, proofs in enumerate(items(field(evidence, "flows"), "the flows", system.count)):
        forms, balls = functions[mode % len(functions)], generator(system.balls()[mode])
        for form, proof in zip(forms, items(proofs, "a flow", len(forms)), strict=True):
            weight, others = reader.terms(proof, forms)
            room = others - form * weight
            spend(size**3 + 100, ctx.prec)
            holds = is_definite(_less_derivative(arb_mat(room), arb_mat(form), balls))
            if holds is None and (matrices := exact()) is not None:
                moving = generator(matrices[mode])
                spend(size**3, size * (_height(room) + _height(form) + _height(moving)))
                holds = is_semidefinite(_less_derivative(room, form, moving).tolist())
            require(holds is True, f"mode {mode} is not proved to keep to the rate")

    count = len(functions) * (len(functions) - 1)
    stated = items(field(evidence, "switches"), "the switches", count)
    flows = [flow(generator(m), dwell) for m in system.balls()] if count else []
    for (source, target), proofs in zip(switches(functions), stated, strict=True):
        forms = functions[target]
        for form, proof in zip(forms, items(proofs, "a switch", len(forms)), strict=True):
            weight, before = reader.terms(proof, functions[source])
            require(weight <= 1, "the weights of a switch add up to more than 1")
            spend(2 * size**3 + 100, ctx.prec)
            after = flows[target].transpose() * arb_mat(form) * flows[target]
            require(
                is_definite(arb_mat(before) - after) is True,
                f"the switch from mode {source} to mode {target} is not proved to keep to the rate",
            )

    scaled = [lift.normalised(form, reader.monomials) for forms in functions for form in forms]
    own = step("quadratics", forms=tuple(map(len, functions)), degree=degree)
    return conclude(rate, condition(scaled).root(2 * degree), functions, own)


def _less_derivative(room: Any, form: Any, generator: Any) -> Any:
    half = form * generator
    return room - half - half.transpose()


def _height(matrix: fmpq_mat) -> int:
    return int(max(x.height_bits() for x in matrix.entries()))
