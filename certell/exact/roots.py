"""Counting the real roots of rational polynomials, by Sturm's theorem."""

from operator import ne

from flint import fmpq, fmpq_poly

SturmChain = list[fmpq_poly]


def sturm_chains(polynomial: fmpq_poly) -> list[SturmChain]:
    """A chain for each irreducible factor. It starts with that factor, made monic.

    So two chains are equal or have no root in common.
    """
    chains = []
    for factor, _ in polynomial.factor()[1]:
        chain = [factor / factor.leading_coefficient(), factor.derivative()]
        chain[1] /= factor.leading_coefficient()
        while chain[-1].degree() > 0:
            chain.append(-(chain[-2] % chain[-1]))
        chains.append(chain)
    return chains


def _sign_changes(chain: SturmChain, point: fmpq | None, end: int) -> int:
    if point is None:
        values = [p.leading_coefficient() * end ** p.degree() for p in chain]
    else:
        values = [p(point) for p in chain]
    signs = [value > 0 for value in values if value]
    return sum(map(ne, signs, signs[1:]))


def count_roots(chains: list[SturmChain], start: fmpq | None, stop: fmpq | None) -> int:
    """The number of distinct roots t of the chains with start < t ≤ stop. None is no limit.

    >>> count_roots(sturm_chains(fmpq_poly([-2, 0, 1]) ** 2), fmpq(0), None)
    1
    """
    distinct = [chain for i, chain in enumerate(chains) if chain not in chains[:i]]
    return sum(_sign_changes(c, start, -1) - _sign_changes(c, stop, 1) for c in distinct)
