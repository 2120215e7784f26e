"""The tuned numbers for preparing a family, for the ledger and for verdicts."""

from flint import fmpq

# The problem

# A radius below this share of the largest entry comes from rounding, not from uncertainty.
ROUNDING_RADIUS = 1e-30
# Each further try of the checker has this many times the bits.
PRECISION_GROWTH = 3

# The ledger

# A bound is worth tightening only while its gap is this many times the least visible one.
ROOM_FACTOR = 1.5
# The least visible gap of a box is its relative radius, divided by this.
UNCERTAIN_GAP_DIVISOR = 8
# Above this dimension NumPy may use threads. Until the matrices are large they gain nothing, and
# wait for each other if a core is busy.
THREADED_DIMENSION = 16
# Short steps of a flow have eigenvalues whose mean is above this share of the rate.
SAMPLED_EIGENVALUE = 0.75
# A word seems best if the gap times its squared length is this small, and it is this short.
ATTAINED_GAP, ATTAINED_LENGTH = 7e-3, 8
# Monotone hulls are measured one at a time, which is slow for more nodes in so few dimensions.
MONOTONE_MOST_NODES, MONOTONE_TINY_DIMENSION = 16, 5
# A new basis restarts the tree, so it must cut the norms' excess over the rate to this share.
BASIS_GAIN = 0.8

# Splitting into parts

# Each split by a change of basis lengthens the exact entries, so there are at most so many.
MOST_BASIS_CHANGES = 12
# A part with this share of the best estimated rate may be the fastest, up to rounding.
NEARLY_FASTEST = 1 - fmpq(1, 10**9)
# On a graph, a rate below this share of the largest entry calls for a test of nilpotency.
VANISHING_RATE = 0.01
# That test is exact, and too slow beyond this dimension.
LARGEST_NILPOTENT = 64

# Verdicts

# An exact JSR that is very near 1 is enclosed again at these precisions.
VERDICT_PRECISIONS = (512, 4096)
# The search for a Jordan block ends after so many entries of products, or exact tests; beyond this
# dimension it does not start.
JORDAN_ENTRIES, JORDAN_TESTS, JORDAN_DIMENSION = 100_000, 8, 40
# With large matrices it still forms so many products for each.
JORDAN_LEAST_PRODUCTS = 30
# Its words are at most this much longer than two rounds of the graph.
JORDAN_LENGTH = 24
# It extends so many words for each node.
JORDAN_WIDTH = 200
# A product is tested exactly if its power's power is this many times larger than that power, plus a
# floor for powers that vanish.
JORDAN_POWER, JORDAN_GROWTH, JORDAN_FLOOR = 512, 8, 1e-9
# A norm for a marginal family gets this multiple of the work of a quick search.
NORM_WORK = 3

# Conditioning

# Floats fail altogether once the norms are this many times the rate.
HOPELESS_SKEW = 1e4
# An exact change to a dense basis takes too long beyond this size.
LARGEST_DENSE_BASIS = 64
# The same for a diagonal basis, which evidence states in full.
LARGEST_BALANCED = 120
# A change to a basis of many digits is made in balls beyond the first size, and any beyond the
# second.
LARGEST_EXACT_BASIS, LARGEST_ROUGH_BASIS = 12, 32
# A basis is round enough once the norms are within this factor of the rate.
ROUND_NORM = 1.05
# A rounder basis is kept if it shrinks the norms by this factor.
LEAST_ROUNDING_GAIN = 1.02
# The digits of a basis that only conditions, and of one that bounds rest on. More than the third
# count as many.
ROUGH_DIGITS, FINE_DIGITS, LONG_DIGITS = 3, 11, 8
# The power method for the widening of balls: its steps, and a shift that keeps entries positive.
WIDENING_STEPS, WIDENING_SHIFT = 12, 1e-3
# The round form is a series: the steps that estimate its growth, its terms, and the factor above
# that growth which makes it converge.
GROWTH_STEPS, SERIES_TERMS, SERIES_DAMPING = 20, 40, 1.05
# Its eigenvalues are raised to this share of the largest, so that the basis can be inverted.
THINNEST_AXIS = 1e-12

# Redundant matrices

# With fewer matrices than this, times the fourth power of the dimension, most are corners of their
# hull.
REDUNDANT_FEWEST = 12
# The hull lies in a space of d² dimensions, so it is tried only up to this d.
REDUNDANT_DIMENSION = 3
# Its corners are found as the farthest matrices in so many random directions.
CORNER_DIRECTIONS = 400
# Floats must put a matrix this far inside, so that exact weights are likely to agree.
SURELY_INSIDE = 1 - 1e-6
# The exact weights are worth their cost only if this share of the matrices can go.
LEAST_REDUNDANT_SHARE = 0.7

# Invariant subspaces

# The MeatAxe gives up after so many random elements of the algebra.
RANDOM_ELEMENTS = 8
# It tries so many null vectors of each factor.
SPUN_VECTORS = 3
# It cannot be paused, so it is skipped if d⁴ times the entries' bits exceeds this.
MOST_SUBSPACE_WORK = 3e8
# In that estimate each entry has so many more bits, and a number field costs this factor times its
# degree squared.
ENTRY_OVERHEAD_BITS, NUMBER_FIELD_FACTOR = 20, 300
# The commuting matrices solve a system in d² unknowns, so they are sought only up to this d.
LARGEST_COMMUTANT = 12
# The differences of so many of them are tried too.
COMMUTANT_DIFFERENCES = 5
# Matrices are grouped by about so many entries before they are compared in full.
SAMPLED_ENTRIES = 5000
# The search for products is put off only if there is time for so many eigenproblems a matrix.
LATE_SEARCH_EIGENPROBLEMS = 40


# Comparing every two nodes of a graph takes a table of this size squared, and at most this share of
# the time.
MOST_SIMULATED_NODES, SIMULATION_SHARE = 2000, 0.25

# A law that is longer than this is hard to read, so an unstable verdict looks for a shorter one.
READABLE_LAW = 6
# That search extends so many words of each length, and ends after so many entries of products.
LAW_WIDTH, LAW_ENTRIES = 512, 200_000
# A product that grows by less than this may be the rounding of one that does not grow.
LEAST_LAW_GROWTH = 1e-6
