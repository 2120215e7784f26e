"""The tuned numbers of the searches for products."""

# The wider search

# Each level costs several times the one before, so the search ends with this one.
LAST_LEVEL = 4
# Up to this level a search is cheap beside a polytope that is built on the wrong word.
QUICK_LEVEL = 2
# Each later level is charged this factor more, unless a long word is likely to be best.
LATE_LEVEL_PENALTY = 3

# The beam

# So many of the best words are kept, as parents and as results.
KEPT_WORDS = 30
# The first level breeds nothing, and returns only so many.
FIRST_KEPT_WORDS = 12
# The matrix entries in one level of the beam, which bound its memory.
BEAM_ENTRIES = 1 << 22
# Tied words slow the compiled beam, so it may take this multiple of a level's cost.
COMPILED_OVERRUN = 4
# Words are rated in batches of at most so many entries and words; between them the search can stop.
RATED_ENTRIES, RATED_WORDS = 2**17, 60
# Many products are rotations of one word, so this many are looked at for each that is rated.
CANDIDATES_PER_RATING = 20
# Products that wait to be rated hold at most so many entries.
WAITING_ENTRIES = 2**21
# Products are ranked to so many decimals, and are repeats if their marks are this close.
COMPARED_DECIMALS, SAME_MARK = 11, 1e-11
# The forms that weigh products take so many steps. The floors keep them definite and finite.
FRAME_STEPS, FRAME_FLOOR, LEAST_FRAME_TRACE = 8, 1e-6, 1e-200
# A bred word is at most this many times as long as the beam is deep.
LONGEST_CHILD = 8
# The best word counts so many times among the parents, beside so many runners-up and records.
LEADER_COPIES, PARENTS = 4, 12
# The first level forms so many products, more for each dimension above 4, up to a limit.
PRODUCTS, PRODUCTS_PER_DIMENSION, MOST_PRODUCTS = 250, 50, 900
# Its words have at most this length, or this multiple of the square root of its products.
DEPTH, DEPTH_PER_ROOT = 14, 0.6
# It rates at most so many words, and a generation has at most so many children.
RATINGS, BROOD = 40, 24
# For large matrices, those counts are about these budgets divided by d³.
PRODUCT_BUDGET, RATING_BUDGET, BROOD_BUDGET = 3e9, 5e8, 2e7
# A generation grows by this factor with each level.
BROOD_GROWTH = 2.5
# Up to this dimension, the first level has only this width for all letters, and these ratings.
QUICK_DIMENSION, QUICK_WIDTH, QUICK_RATINGS = 16, 12, 24

# The best words

# Each tied word needs a cycle of its own in a polytope, so only the shortest are kept.
MOST_TIED_WORDS = 12
# A beam of vectors holds some for each pair of nodes, so it takes at most so many nodes.
VECTOR_BEAM_NODES = 12
# A large family is searched if there is time for so many eigenvalue problems, and for this share of
# the time: the rest is for a proof.
FIRST_SEARCH_EIGENPROBLEMS, FIRST_SEARCH_SHARE = 12, 0.25
# A walk is cut at so many lengths, or at this budget over d³; with vectors, at no fewer than the
# third.
WALK_PARTS, WALK_PART_BUDGET, VECTOR_WALK_PARTS = 24, 2e7, 6
# On a graph, so many closed parts of a walk are rated for each end, and in all.
CLOSED_PARTS_PER_END, CLOSED_PARTS = 6, 99
# So many words that may be best elsewhere in a box get cycles of their own.
RIVALS = 4
# With no time for eigenvalues, so many cycles are each applied to a vector for so many steps.
GUESSED_CYCLES, GUESS_STEPS = 4, 24

# The compiled beam

# It takes families up to this dimension and this number of matrices.
COMPILED_DIMENSION, COMPILED_LETTERS = 16, 16
# Up to the first dimension it takes the first level too, with so many products of each length. That
# is quicker than NumPy, and misses a third as many best words of Gaussian pairs.
FIRST_COMPILED_DIMENSION, FIRST_CHILDREN = 32, 96
# It keeps so many of the best words.
COMPILED_RECORDS = 16
# The factor on its breadth at each level. Ranking a level costs the square of the breadth.
COMPILED_WIDENING = (1, 3, 6, 12, 24)
# The compiled estimates of log₂ of a rate are trusted to this.
COMPILED_ACCURACY = 5e-5
# Compiled code cannot be interrupted, so it returns after about so many nominal seconds.
COMPILED_SLICE = 0.02

# Eigenpairs

# Smaller entries of a non-negative unit eigenvector are rounding errors.
ZERO_ENTRY = 1e-15
# The power method's vector is not trusted if an entry of its support is near underflow.
LEAST_PERRON_ENTRY = 1e-200
# Between these moduli a float keeps all its digits, and is written as it is.
LEAST_PLAIN_FLOAT, LARGEST_PLAIN_FLOAT = 1e-290, 1e290
# A certificate's decimal exponents are limited, so a number of more bits is written as a fraction.
MOST_DECIMAL_BITS = 3e4

# Walks on graphs

# So many cycles are cut from a large walk at each end, and in all.
CYCLES_PER_END, CYCLES_PER_WALK = 4, 24

# Spectral radii

# Words are multiplied in blocks of about so many entries, which bounds the memory.
BLOCK_ENTRIES = 1 << 22
# Rounding may put a bound of log₂ of a rate this far below that rate.
BOUND_SLACK = 1e-3
# A leading eigenvalue may be defective if another is relatively this near, or if it is this small
# beside the entries.
CROWDED_DISTANCE, SMALL_RADIUS = 0.1, 0.01
# Such a product is perturbed by this share for each letter. Eigenvalues within this multiple of
# their movement form a ring.
JOLT, RING_WIDTH = 1e-14, 6
# A change of this size alters the last digit of an entry near 1.
LAST_DIGIT = 1e-16

# The shortlist

# With more matrices than this, a beam of any practical width is too narrow to take them all.
SHORTLIST_FROM = 48
# The shortlist has so many matrices of large norm, and more at each level.
SHORTLIST_LETTERS = 16
# A large norm need not last, so it also has those few whose power is largest.
SHORTLIST_POWER, SHORTLIST_BY_POWER = 16, 4

# Sweeps

# The longest walk that is swept, and the most steps that a random one gets to return to its start.
LONGEST_SWEPT, LONGEST_WAY_HOME = 4096, 256
# So many short records are kept, and as many other walks.
KEPT_WALKS = 6
# A walk is a record if it has less than this share of the length of the last record.
RECORD_LENGTH = 0.7
# A round sweeps at most so many walks, and fewer if their steps times the entries exceed the
# budget.
SWEEP_BUDGET, SWEPT_WALKS = 3e7, 24
# New walks are swept at most so often, and so many of the best are swept again.
NEW_SWEEPS, RESWEPT_WALKS = 6, 3
# The best walks are varied at most so often in a round.
VARIATION_ROUNDS = 6
# A random walk stays on a loop for between these multiples of its typical run.
SHORTEST_RUN, LONGEST_RUN = 0.3, 1.7
# The least squared angle by which a step is taken to turn, which keeps the pace at 500 or less.
LEAST_TURN = 4e-6

# Vectors

# Words within this share of the best rate are rated in full.
FULLY_RATED = 1e-9
# A typical vector takes so many steps of the power method, with a shift that keeps it positive.
TYPICAL_STEPS, TYPICAL_SHIFT = 4, 1e-3
# Beyond this dimension a non-negative product is not formed; beyond the next, not even when the
# power method fails.
LARGEST_FORMED, LARGEST_FALLBACK = 120, 400
# The power method has converged when all entries grow by the same factor, to this accuracy.
CONVERGED_SPREAD = 4e-15
# Its pace is counted from this accuracy on.
ROUGH_SPREAD = 1e-8
# From this iteration on a multiple of the identity is added, in case the product is periodic.
PLAIN_ITERATIONS = 40
# That multiple, and the spread of the factors that calls for it.
PERIODIC_SHIFT, PERIODIC_SPREAD = 0.5, 1e-3
# A matrix with a smaller share of non-zero entries is stored as a sparse one.
SPARSE_SHARE = 0.04
# The power method may apply letters for these seconds, within these limits on their number.
MOST_POWER_STEPS, FEWEST_POWER_STEPS, POWER_SECONDS = 3000, 120, 0.3

# Witnesses

# Beyond so many products of large matrices, an eigenpair is as cheap.
LARGE_SQUARINGS = 12
# A witness by traces has at most so many squarings, or about this budget over d³.
MOST_SQUARINGS, SQUARING_BUDGET = 60, 1e8
# Entries of a stretched vector that lag by more than each of these shares are dropped, in turn.
ALLOWED_LAGS = (1e-12, 1e-6, 1e-3, 0.03, 0.3)
