"""The gallery's matrices against the published values of their best products."""

import json
from pathlib import Path

import numpy as np
import pytest

import certell
from certell import gallery

PUBLISHED = json.loads((Path(__file__).parent / "data/families.json").read_text())


@pytest.mark.parametrize("name", gallery.names())
def test_the_published_word_has_the_published_value(name):
    family, word = gallery.load(name.upper()), PUBLISHED[name]["word"]
    matrices, product = np.array(list(family), float), np.eye(family.dimension)
    for letter in word:
        product = matrices[int(letter)] @ product
    rate = np.abs(np.linalg.eigvals(product)).max() ** (1 / len(word))
    assert rate == pytest.approx(float(PUBLISHED[name]["value"]), rel=1e-6)
    assert family.name == name and family.origin


@pytest.mark.parametrize("name", ["daubechies-1", "daubechies-101", "../families", "", None])
def test_other_names_are_refused(name):
    with pytest.raises(certell.InputError):
        gallery.load(name)
