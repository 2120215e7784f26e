"""The tuned numbers of the bounds from norms of products."""

# First bounds

# The bits of the one coefficient in each row of a box's proof.
BOX_BITS = 40
# The box's scale has this relative margin, and its coefficients are short of 1 by so many bits, for
# rounding.
BOX_MARGIN, BOX_SPARE_BITS = 1e-8, 10
# The steps that improve the box once the time is up, and otherwise.
LATE_BOX_STEPS, BOX_STEPS = 8, 30
# Each step keeps this share of the last corner, against cycling, and adds a floor against zeros.
BOX_DAMPING, BOX_FLOOR = 0.1, 1e-6
# Each squaring costs a product of large balls, so the first norms take at most so many.
FIRST_SQUARINGS = 5
# The seconds by which a check may overrun the limit, if there would be no answer without it.
FIRST_OVERRUN = 1.0

# The norm tree

# Balls lose bits with each letter, so the tree ends at this depth.
DEEPEST = 5000
# The share of the time limit that checking a tree may take: while another prover expects to reach
# the goal, as a rule, and when the tree is far ahead of all others.
WAITING_SHARE, USUAL_SHARE, LEADING_SHARE = 0.1, 0.3, 0.8
# It is far ahead when its lead over the other provers exceeds this.
FAR_AHEAD = 1.7
# So many seconds of checking are allowed whatever the limit.
FREE_CHECK_SECONDS = 0.3
# Entries of all the products held, and a bound on their number. Both keep memory near 200 MB.
MOST_ENTRIES, MOST_WORDS = 1.2e7, 600_000
# A longer product with a smaller norm may have underflowed, so it counts as having this norm.
UNDERFLOWED_NORM, UNDERFLOW_LENGTH = 1e-280, 20
# The tree waits for this much work, since a small polytope may settle the matter first.
TREE_ENTRY_COST = 0.005
# It goes first if the goal is this loose and the dimension is above this.
LOOSE_SLACK, SLOW_POLYTOPE_DIMENSION = 0.02, 12
# It then gets nearly all the work, for this much and so many words.
HEAD_START, HEAD_START_WORDS = 0.002, 30
# One round adds words that take at most this much to make, and to check.
BATCH_WORK, BATCH_CHECK_SECONDS = 0.005, 0.02
# The next target keeps a share of the gap: at first this one, and always within these limits.
FIRST_RATIO, LEAST_RATIO, MOST_RATIO = 0.8, 0.3, 0.99
# A target should grow the tree by these factors, below and above so many words. The work on one
# that is not reached is lost.
SMALL_TREE_GROWTH, LARGE_TREE_GROWTH, LARGE_TREE = 1.3, 1.1, 5000
# The share is raised to the first power if the tree grew less than that, else to the second.
BOLDER_POWER, SAFER_POWER = 1.5, 0.6
# The cost of a check is estimated from about so many words.
SAMPLED_WORDS = 500
# A smaller tree is not searched for better words.
FIRST_LOOK = 64
# The tree ends once its bound is this share of the scale that it started with.
VANISHED_BOUND = 1e-9
# One check is timed, when it is expected to take between these seconds and the tree has this lead.
# A longer one would cost too much.
SHORTEST_TIMED, LONGEST_TIMED, TIMED_LEAD = 0.35, 1.5, 1.2
# Later checks are expected to be this much slower than the timed one.
TIMING_MARGIN = 1.1
# A search that ends with a wider gap adds a tree that is checked in so many seconds, with this much
# work to spare.
LAST_RESORT_GAP, LAST_RESORT_CHECK, LAST_RESORT_WORK = 0.01, 0.1, 1e-3
# Beyond this dimension a product is so dear that each norm gets only two squarings.
FEW_SQUARINGS_DIMENSION = 150
# Bounds with a gap do without the bits that an exact answer needs, if the check takes longer than
# this.
EXACT_BITS, ROUGH_CHECK_SECONDS = 88, 0.1
