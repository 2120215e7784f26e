"""The nominal seconds that the provers' steps take, from sizes alone. No proof depends on them."""

from math import comb

from certell.search.forms.whole import inequality_seconds

_USUAL_TIES = 3


def mode_seconds(dimension: int) -> float:
    """Proving the exponent of one mode."""
    return 1e-3 + 2e-4 * dimension**2


def plain_norm_seconds(modes: int, dimension: int) -> float:
    """Checking a weighted norm, which reads each entry once."""
    return 2e-6 * modes * dimension**2


def ellipsoid_seconds(modes: int, dimension: int) -> float:
    """Checking one form. Its own test and its constant cost as much as four modes."""
    return (modes + 4) * inequality_seconds(dimension)


def law_seconds(pieces: int, dimension: int) -> float:
    """Checking a law: a matrix exponential for each piece, and the squarings."""
    return 1.5e-7 * (4 + 2 * pieces) * dimension**3


def policy_seconds(unknowns: int, entries: int) -> float:
    """Finding the weights for one rate."""
    return 2e-4 + 1e-9 * unknowns**3 + 1e-7 * entries


def curve_seconds(modes: int) -> float:
    """Testing whether a curve closes at one rate."""
    return 1.5e-3 + 3e-6 * modes**3


def polygon_seconds(sides: int) -> float:
    """One step of the polygons, with its eigenvector."""
    return 1e-3 + 2e-7 * sides**2 + 1e-9 * sides**3


def piece_seconds(dimension: int, is_diagonal: bool) -> float:
    """The flow of one piece of a law, in a batch. Without eigenvectors it needs `expm`."""
    return (1e-6 + 4e-8 * dimension**2 + 1e-9 * dimension**3) * (1 if is_diagonal else 10)


def flows_seconds(pieces: int, each_piece: float) -> float:
    return 3e-5 + pieces * each_piece


def orbit_seconds(pieces: int, each_piece: float) -> float:
    """The leading vectors along one law, given its flows."""
    return 2e-4 + 1e-5 * pieces + 10 * each_piece


def beam_step_seconds(modes: int, width: int, dimension: int) -> float:
    return 1e-4 + 2e-9 * modes * width * dimension**2


def newton_seconds(inequalities: int, forms: int, length: int, nulls: int, ties: int) -> float:
    """One step of the barrier. `length` and `nulls` are the unknowns of a form and a null form."""
    seen = length * min(2, forms) + nulls
    each = 4e-5 + 2.5e-11 * length * seen**2 + 6e-9 * (seen**2 + 3 * length**2 + 10 * forms)
    solving = min(dense_seconds(forms, length, ties), sparse_seconds(forms, length, ties))
    return 6e-4 + inequalities * each + solving


def dense_seconds(forms: int, length: int, ties: int) -> float:
    """Assembling and factoring the Hessian of such a step."""
    unknowns = forms * length + ties
    return 1.3e-11 * unknowns**3 + 1e-8 * unknowns**2


def sparse_seconds(forms: int, length: int, ties: int) -> float:
    """Assembling and factoring that Hessian as a sparse matrix."""
    return 3e-3 + 4e-7 * (forms + ties) * length**2 * (2 + length / 6)


def shape_seconds(modes: int, dimension: int, degree: int, functions: int, count: int) -> float:
    """One step of the barrier for functions of `count` forms, before their ties are known."""
    length = comb(comb(dimension + degree - 1, degree) + 1, 2)
    nulls = length - comb(dimension + 2 * degree - 1, 2 * degree)
    inequalities = modes * count + functions * (functions - 1)
    ties = inequalities * min(count - 1, _USUAL_TIES)
    return newton_seconds(inequalities, functions * count, length, nulls, ties)


def function_seconds(inequalities: int, forms: int, size: int) -> float:
    """Checking a function of so many forms. Each inequality sums over all of them."""
    sums = inequalities * (forms - 1) * (1e-5 + 3e-7 * size**2)
    return (inequalities + 4 * forms) * inequality_seconds(size) + sums
