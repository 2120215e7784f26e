"""The nominal seconds of each step of the search for a JSR: guesses from sizes, not the clock.

`size` is the dimension. The coefficients are rough; they steer the search, and prove nothing.
"""

from certell.search.forms.whole import inequality_seconds

# Steps whose cost is taken to be fixed.
FIRST_BOUNDS = 1e-3
EXACT_ELLIPSOID = 0.01
PRECISE_EIGENPAIR = 1e-3
LIMIT_NORM = 5e-4
# Finding that there is no new word to rate, and offering the parts of a tree's worst words.
NO_NEW_WORDS, OFFERING_LEAVES = 1e-4, 2e-3

# Single matrices


def eigenvalues(size: int, is_real: bool) -> float:
    return (1 if is_real else 3) * (3e-7 * size**2 + 4e-10 * size**3)


def ball_product(size: int, is_real: bool) -> float:
    return (1 if is_real else 3.5) * 7e-9 * size**3


def precision_factor(bits: int) -> float:
    """How many times dearer a product of balls is with so many bits."""
    return float(1 if bits <= 128 else 2 * max(1, bits / 160) ** 1.4)


def reading_as_balls(matrices: int, size: int) -> float:
    return 2.5e-7 * matrices * size**2


def applying_matrix(size: int, filled: float, is_sparse: bool) -> float:
    """To one vector of floats. `filled` is the share of entries that are not zero."""
    return 1e-5 + (2e-9 * filled if is_sparse else 4e-10) * size**2


def applying_ball_matrix(size: int, filled: float) -> float:
    return (6e-9 + 1.2e-8 * filled) * size**2


def dropping_redundant(matrices: int) -> float:
    return 2e-4 * matrices


# The searches for products


def beam_level(level: int, matrices: int, size: int, nodes: int) -> float:
    walks = 0 if nodes == 1 else (2e-3 + 1e-5 * matrices * size**2) * 2**level
    return float(min(1.2e-3 + 2e-5 * size**2, 0.4) * 4**level + walks)


def shortlist_level(level: int, entries: int) -> float:
    """`entries` counts those of one matrix."""
    return float((0.02 + 2e-5 * entries) * 3**level)


def vector_beam_level(level: int, apply_seconds: float) -> float:
    return float(0.01 + 400 * apply_seconds * 4**level)


def compiled_product(size: int, padded_entries: int) -> float:
    return 5e-8 + 1.1e-10 * size * padded_entries


def rating_words(words: int, letters: int, size: int) -> float:
    products = min(letters / 2, 30 * words) + 30 * words
    return 1e-3 + 5e-7 * letters + products * (3e-7 + 1e-8 * size**2 + 1e-10 * size**3)


def random_walks(walks: int, length: int) -> float:
    return 1e-5 * length * walks


def sweep(walks: int, length: int, entries: int, size: int) -> float:
    """`entries` counts those of all the matrices."""
    return length * (3e-5 + 1.5e-9 * walks * (entries + size**3 / 8))


def checking_eigenpairs(pairs: int, length: int, size: int, is_real: bool) -> float:
    return float((1 if is_real else 4) * pairs * size**3 * (6e-8 + 6e-9 * length))


def checking_perron_pair(iterations: int, length: int, apply_seconds: float) -> float:
    return 1.3 * iterations * length * apply_seconds


# Norms of products


def checking_box(reading_seconds: float) -> float:
    return 1.3 * reading_seconds


def tree_word(size: int, is_real: bool) -> float:
    return (1 if is_real else 4) * (2e-6 + 1e-7 * size**2)


def tree_round(words: int, new_words: int, word_seconds: float) -> float:
    return 6e-4 + 1e-8 * words + new_words * word_seconds


def checking_tree_word(size: int, is_real: bool, is_screened: bool) -> float:
    """In a shallow tree, with three products a word. The checker may screen it in integers."""
    if is_screened:
        return 5e-5 + 7e-7 * size**2 + 3e-9 * size**3
    return float((3 if is_real else 12) * (6e-6 + 3e-8 * size**3 / max(1, size / 12) ** 0.4))


def deep_tree_factor(products: float, bits: int) -> float:
    """For a word that takes so many products, as a multiple of the cost in a shallow tree."""
    return products / 3 * precision_factor(bits)


def splitting_leaves(children: int, eigen_seconds: float, entries_held: int) -> float:
    return 1e-4 + 0.4 * children * eigen_seconds + 1e-9 * entries_held


# Polytopes


def starting_polytope(vertices: int, size: int) -> float:
    return 4e-4 + 2e-5 * vertices + 2e-8 * size**3


def growth_round(images: int) -> float:
    """Apart from measuring the images, which the kernel charges for."""
    return 1.5e-4 + 2e-6 * images


def rating_windows(windows: int, length: int) -> float:
    return 2e-6 * windows * length


def checking_monotone_polytope(images: float, size: int) -> float:
    return float(1e-3 + images * (3e-5 + 6e-6 * size + 2e-8 * size**2))


def checking_polytope(
    images: float, size: int, degree: float, nodes: int, *, is_complex: bool, is_rounded: bool
) -> float:
    """With writing it. The images of rounded vertices are checked in integers, not in balls."""
    in_balls = (5e-5 + 3e-6 * size + 8e-8 * size**2) * (2.5 if is_complex else 1)
    rounded = (7e-6 + 5e-7 * size + 2e-8 * size**2) * (1.5 + size / 20 if is_complex else 1)
    enclosed = min(images, 3 * size * degree) if is_rounded else images
    frames = (5 + degree) * nodes * (2e-5 + 4e-8 * size**3)
    return float(1e-3 + enclosed * in_balls + (images - enclosed) * rounded + frames)


# Ties


def elimination(size: int, degree: int) -> float:
    """Solving one linear system in a number field of this degree."""
    # The numbers grow with each step of the elimination.
    growth = max(4, size / 2) if size >= 8 else 4 * (size / 8) ** 5
    return size**3 * (1e-6 if degree == 1 else 2e-5 + 2e-6 * degree**2 * growth)


def exact_vertex(steps: int, size: int, bits: int) -> float:
    """Carrying an exact vector of so many bits along so many steps."""
    return (1 + steps) * size * (1e-5 * size + 2e-8 * bits)


def exact_ellipse_row(size: int) -> float:
    return 2e-4 * size**2


def precise_row(vertices: int, size: int) -> float:
    return 3e-4 + 1e-5 * vertices * size


def rating_cuts(cuts: int, length: int) -> float:
    """Rating the beginnings and endings of a path."""
    return 1e-6 * length * cuts


# Quadratic forms


def checking_forms(conditions: int, forms: int, size: int, is_real: bool) -> float:
    size *= 1 if is_real else 2
    terms = conditions * min(forms, 12) * (1e-5 + 1.5e-7 * size**2)
    return float((conditions + 2 * forms + 2) * inequality_seconds(size) + terms)


def checking_image_forms(conditions: int, shape: tuple[int, ...]) -> float:
    """`shape` is that of the stack of forms. Each condition has only a few weights."""
    return (conditions + shape[0]) * (1.2e-4 + 1.6e-6 * shape[1] ** 2 + 2.5e-8 * shape[1] ** 3)
