"""Where the search for a law starts: random laws, fast switching, and a beam of trajectories."""

from collections.abc import Iterator

import numpy as np

from certell.questions.exponent import costs, tuning
from certell.questions.exponent.laws.flows import Flows
from certell.search.kernel.norms import Array

Seed = tuple[Array, Array]


def time_spans(flows: Flows) -> Array:
    """For each mode, a time after which its slowest motion has died out or turned round."""
    rates = np.abs(flows.values)
    slowest = np.where(rates > tuning.ZERO_EIGENVALUE, rates, 1).min(axis=1)
    behind = flows.abscissas.max() - flows.abscissas
    spans: Array = 8 / np.maximum(slowest, np.minimum(behind, 1) / 4)
    return spans


def draw_times(flows: Flows, letters: Array, dwell: float, rng: np.random.Generator) -> Array:
    """Random durations: half log-uniform and half uniform. Some are just the dwell time."""
    spans = time_spans(flows)[letters]
    spread = np.exp(rng.uniform(np.log(tuning.SHORTEST_RANDOM_TIME), np.log(np.maximum(spans, 1))))
    times = np.where(
        rng.random(letters.shape) < tuning.LOG_UNIFORM_CHANCE,
        spread,
        spans * rng.random(letters.shape) / 2,
    )
    return dwell + np.where(
        rng.random(letters.shape) < (tuning.LINGERING_CHANCE if dwell else 1), times, 0
    )


def random_laws(
    flows: Flows, length: int, dwell: float, rng: np.random.Generator
) -> Iterator[Seed]:
    """The best of many random laws of one length, and a few lesser ones."""
    count = len(flows.matrices)
    tries = int(np.clip(tuning.RANDOM_LAWS_SECONDS / (flows.piece_seconds * (length + 4)), 8, 800))
    hops = rng.integers(1, count, (tries, length))
    letters = (hops.cumsum(axis=1) + rng.integers(0, count, (tries, 1))) % count
    times = draw_times(flows, letters, dwell, rng)
    rates = flows.rates(letters, times)
    # Laws that hardly leave the best mode would crowd out a narrow peak elsewhere.
    excess = (rates - flows.abscissas.max()) * times.sum(axis=1)
    order = np.argsort(-rates)
    for k in dict.fromkeys([order[0], order[1], excess.argmax(), order[tries // 20 + 2]]):
        yield letters[k], times[k]


def chattering(flows: Flows, dwell: float, rng: np.random.Generator) -> Seed:
    """Fast switching imitates a convex combination of the modes: the best one that is found."""
    count = len(flows.matrices)
    tries = int(np.clip(tuning.MIXTURES_SECONDS / flows.piece_seconds, 8, 400))
    letters = np.array([rng.permutation(count)[: min(count, 3)] for _ in range(tries)])
    shares = rng.dirichlet(np.full(letters.shape[1], tuning.MIXTURE_CONCENTRATION), tries)
    means = (flows.matrices[letters] * shares[..., None, None]).sum(axis=1)
    best = np.linalg.eigvals(means).real.max(axis=1).argmax()
    flows.seconds += 4 * tries * flows.piece_seconds
    shares = np.maximum(shares[best], tuning.LEAST_MIXTURE_SHARE)
    return letters[best], shares * max(tuning.CHATTERING_PERIOD, dwell / shares.min())


def beam_laws(
    flows: Flows, step: float, dwell: float, rate: float, rng: np.random.Generator
) -> Iterator[Seed]:
    """The best stretches of the fastest-growing trajectory that a beam search finds."""
    letters, times = _beam(flows, step, dwell, rate, rng)
    found = []
    for length in range(2, min(tuning.LONGEST_SEED, len(letters)) + 1):
        starts = np.arange(len(letters) - length + 1)[
            -int(tuning.STRETCHES_SECONDS / flows.piece_seconds) // length :
        ]
        places = starts[-24:, None] + np.arange(length)
        rates = flows.rates(letters[places], times[places])
        found.append((rates.max(), places[rates.argmax()]))
    for _, stretch in sorted(found, key=lambda pair: -pair[0])[:3]:
        yield letters[stretch], times[stretch]


def _beam(flows: Flows, step: float, dwell: float, rate: float, rng: np.random.Generator) -> Seed:
    count, size = len(flows.matrices), flows.dimension
    modes, width = np.arange(count), int(np.clip(400 // count, 8, 60))
    durations = np.array([step, max(step, dwell)])
    moves = [flows.steps(modes, np.full(count, duration)) for duration in durations]
    states, scores = rng.standard_normal((width, size)), np.zeros(width)
    current, history = rng.integers(0, count, width), []
    for _ in range(tuning.BEAM_STEPS):
        switches = modes[:, None] != current
        images = np.where(switches[..., None], states @ moves[1].mT, states @ moves[0].mT)
        norms, spent = np.linalg.norm(images, axis=2), durations[switches.astype(int)]
        totals = scores + np.log(norms) + (flows.abscissas[:, None] - rate) * spent
        noisy = np.nan_to_num(totals, nan=-np.inf) + tuning.BEAM_NOISE * rng.gumbel(
            size=totals.shape
        )
        chosen = np.unravel_index(np.argsort(-noisy, axis=None)[:width], totals.shape)
        current, scores = chosen[0], totals[chosen]
        states = images[chosen] / norms[chosen][:, None]
        history.append((current, spent[chosen], chosen[1]))
    flows.seconds += tuning.BEAM_STEPS * costs.beam_step_seconds(count, width, size)
    place, path = 0, []
    for letters, spent, parents in reversed(history):
        path.append((letters[place], spent[place]))
        place = parents[place]
    letters, times = map(np.array, zip(*reversed(path), strict=True))
    starts = np.flatnonzero(np.diff(letters, prepend=-1))
    return letters[starts], np.add.reduceat(times, starts)


def periods(flows: Flows, letters: Array, times: Array) -> Iterator[Seed]:
    """The two parts of a law whose trajectory nearly closes before the period is over."""
    letters, times = (np.roll(part, -times.argmax()) for part in (letters, times))
    if len(letters) < 4 or (orbit := flows.orbit(letters, times)) is None:
        return
    states = orbit.states / np.linalg.norm(orbit.states, axis=1, keepdims=True)
    likeness = np.abs(states @ states[0].conj()) * (letters == letters[0])
    cut = 1 + int(np.argmax((likeness * times)[1:]))
    if likeness[cut] > tuning.CLOSED_ORBIT:
        yield letters[:cut], times[:cut]
        yield letters[cut:], times[cut:]


def faster_chatter(letters: Array, times: Array, longest: int) -> Iterator[Seed]:
    """The law with pairs of short pieces done twice, in half the time each.

    Such pieces imitate a mixture of modes, and the shorter they are, the better.
    """
    letters, times = (np.roll(part, -1 - times.argmax()) for part in (letters, times))
    pairs = np.arange(len(letters) // 2 * 2).reshape(-1, 2)
    short = np.flatnonzero(times[pairs].max(axis=1) < tuning.CHATTER_SHARE * times.max())
    chosen = short[np.argsort(-times[pairs[short]].prod(axis=1))][: (longest - len(letters)) // 2]
    if len(chosen):
        repeats = 1 + np.isin(np.arange(len(pairs)), chosen)
        times[pairs[chosen]] /= 2
        order = np.append(np.repeat(pairs, repeats, axis=0), np.arange(pairs.size, len(letters)))
        yield letters[order], times[order]
