"""Explanations claim what was proved and no more, in text and in LaTeX."""

import re

import pytest

import certell
from certell.explain import explain


def claim_of(family, **options):
    return certell.verify(certell.jsr(certell.load(family), **options).certificate)


def flat(text):
    return " ".join(text.split())


def test_an_exact_claim_has_its_matrices_bounds_and_every_step():
    claim = claim_of("golden-pair")
    text = flat(explain(claim))
    assert "A0 = [1, 1; 0, 1] A1 = [1, 0; 1, 1]" in text and "to the power 1/2" in text
    assert "{lower} ≤ ρ ≤ {upper}".format(**claim.to_json()) in text
    assert all(flat(step) in text for step in claim.steps)


def test_bounds_name_no_best_product():
    claim = claim_of("hmst", tolerance=0.1)
    assert claim.status == "bounds" and "attained" not in explain(claim).partition("Proof")[0]


def test_uncertain_entries_are_quantified():
    assert "any family with entries in the ranges" in flat(explain(claim_of("[2 +/- 0.1]")))


def containment_claim():
    square = certell.EllipticPolytope([[1, 1], [1, -1]])
    return certell.verify(square.contains(certell.Ellipse([1, 0], [0, 1])).certificate)


@pytest.mark.parametrize(
    "make",
    [
        lambda: claim_of("golden-pair"),
        lambda: claim_of("long-41"),
        lambda: claim_of("{[sqrt(2)/2 0; 1 2^(1/3)], [cos(pi/5) 1e-30; 0 0.5]}", tolerance=0.1),
        containment_claim,
    ],
)
def test_latex_is_ascii_with_all_mathematics_in_formulas(make):
    latex = explain(make(), latex=True)
    assert latex.isascii() and latex.count("{") == latex.count("}")
    assert re.findall(r"\\begin(\{.*?\})", latex).count("{theorem}") == 1
    prose = re.sub(r"\$[^$]*\$|\\\[.*\\\]|(?s:\\begin\{gather\*\}.*\\end\{gather\*\})", "", latex)
    assert not set(prose) & set("$^_<>|")
