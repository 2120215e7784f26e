"""All pairs of small matrices, up to the symmetries that keep the JSR."""

from itertools import permutations, product

import numpy as np

SETS = {"2×2, entries −1, 0, 1": (2, (-1, 0, 1)), "3×3, entries 0, 1": (3, (0, 1))}


def classes(size, entries):
    """One pair from each class, and the number of pairs in that class.

    The symmetries: swapping the two, transposing both, a common permutation similarity and, where
    the entries have signs, negating either and a common sign similarity.
    """
    matrices = np.array(list(product(entries, repeat=size * size))).reshape(-1, size, size)
    numbers = {matrix.tobytes(): k for k, matrix in enumerate(matrices)}
    signs = (1, -1) if -1 in entries else (1,)

    def renumbering(images):
        return np.array([numbers[image.tobytes()] for image in images])

    count = len(matrices)
    least = np.full((count, count), count * count)
    for order, diagonal in product(permutations(range(size)), product(signs, repeat=size)):
        change = np.diag(diagonal)[list(order)]
        similar = change @ matrices @ change.T
        for images in (similar, similar.transpose(0, 2, 1)):
            for first, second in product([renumbering(s * images) for s in signs], repeat=2):
                least = np.minimum(least, first[:, None] * count + second)
    names, sizes = np.unique(np.minimum(least, least.T), return_counts=True)
    pairs = [matrices[[name // count, name % count]].tolist() for name in names]
    return pairs, sizes.tolist()
