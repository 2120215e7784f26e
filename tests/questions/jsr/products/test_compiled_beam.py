"""The compiled beam search, against brute force."""

from itertools import product

import numpy as np
import pytest

from certell.questions.jsr.products import compiled_beam
from certell.questions.jsr.products.beam import ProductSearch, rates
from certell.questions.jsr.products.compiled_beam import fastest_words
from certell.questions.jsr.products.radii import Scaled, least_form
from certell.search.kernel.compiled.machine_code import compile_kernel


def found(family, level=1, seconds=10.0, stop=lambda: False):
    compile_kernel()
    with np.errstate(all="ignore"):
        return fastest_words(Scaled.of(np.array(family, float)), level, seconds, stop)


@pytest.mark.parametrize("seed", range(20))
def test_no_short_word_is_faster(seed):
    size, letters = 2 + seed % 9, 2 + seed % 2
    family = np.random.default_rng(seed).standard_normal((letters, size, size)) * 10.0 ** (seed - 9)
    words = [word for n in range(1, 6) for word in product(range(letters), repeat=n)]
    logs = found(family, level=seed % 3)
    assert 2 ** max(logs.values()) >= rates(family, words).max() * (1 - 1e-12)
    for word, log in logs.items():
        assert word == least_form(word)
        assert 2**log == pytest.approx(rates(family, [map(ord, word)])[0], rel=1e-11)


@pytest.mark.parametrize("size", [17, 26, 32])
def test_a_larger_family_gets_only_the_first_level(size):
    family = np.random.default_rng(size).standard_normal((2, size, size))
    words = [word for n in range(1, 6) for word in product(range(2), repeat=n)]
    assert 2 ** max(found(family, level=0).values()) >= rates(family, words).max() * (1 - 1e-12)
    assert found(family, level=1) is None


def test_ties_keep_their_shortest_words():
    logs = found([[[0.6, -0.8], [0.8, 0.6]], [[0, 1], [1, 0]]])
    assert {"\0", "\1", "\0\1"} <= logs.keys() and max(map(abs, logs.values())) < 1e-14


def test_a_jordan_block_is_not_taken_for_growth():
    assert found([[[1, 1, 0], [0, 1, 1], [0, 0, 1]], np.zeros((3, 3))]) == {"\0": 0.0}


def test_a_nilpotent_family_is_left_to_numpy():
    assert found([[[0, 1], [0, 0]], [[0, 2], [0, 0]]]) is None


@pytest.mark.parametrize("seed", range(5))
def test_pauses_change_nothing(seed, monkeypatch):
    family, pauses = np.random.default_rng(seed).standard_normal((2, 5, 5)), []
    whole = found(family)
    monkeypatch.setattr(compiled_beam.tuning, "COMPILED_SLICE", 0)
    assert found(family, stop=lambda: pauses.append(True)) == whole and len(pauses) > 20


def test_a_family_of_ties_keeps_to_its_work_and_can_be_stopped(monkeypatch):
    family = np.linalg.qr(np.random.default_rng(0).standard_normal((2, 16, 16)))[0]
    products, call = [], compiled_beam.call

    def counted(*arguments):
        products.append(call(*arguments))
        return products[-1]

    monkeypatch.setattr(compiled_beam, "call", counted)
    assert "\0" in found(family, level=4, stop=lambda: True)
    assert len(products) == 1 and products.pop() < 100_000
    assert ProductSearch(family).deepen()[0].rate == pytest.approx(1)
    assert 0 < sum(products) < 60_000
