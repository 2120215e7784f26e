"""The tuned numbers of the provers of quadratic forms."""

# Exact answers

# Each letter of a best word adds a form, and there are at most so many.
MOST_CYCLE_FORMS = 64
# With a larger table of weights, the forms must close as they are, without a search.
CLOSING_WEIGHTS = 1_000_000
# The forms are loosened by each of these shares, in case that is enough by itself.
MARGINS = (3e-2, 3e-3, 3e-4, 3e-5, 3e-6)
# Otherwise a search starts from each of these in turn.
SEARCHED_MARGINS = (3e-3, 1e-4, 1e-5)
# Its sharpness is this over the margin, so that it resolves the margin.
MARGIN_SHARPNESS = 10
# Every allowed weight starts from this share of the margin, so that none is stuck at zero.
START_WEIGHT = 1e-2
# Every condition must hold with this much to spare, for the checker to see that it does.
ROOM = 1e-12
# Closed forms are improved for this share of the check's time, or so many evaluations, up to this
# room.
POLISH_SHARE, POLISH_EVALUATIONS, POLISH_ROOM = 0.3, 20, 1e-6
# Small weights are dropped, up to this share of the room.
DROPPED_ROOM = 1e-2
# Forms whose rate is this near the best word's are taken to be tight.
TIGHT = 1e-9
# When a search ends, an exact answer is also tried from this gap.
NEARLY_TIGHT = 1e-6
# The evaluations for an exact answer: from one ellipsoid, from tight forms and from nearly tight
# ones.
ELLIPSOID_CLOSING, TIGHT_CLOSING, NEARLY_TIGHT_CLOSING = 300, 600, 200
# It is tried again only when the excess over the rate has fallen by this factor.
RETRY_GAIN = 100

# The best ellipsoid

# It waits for this much work, and for that of a few evaluations.
ELLIPSOID_ENTRY_COST = 0.003
# With more slack, in a higher dimension, it is expected to meet the goal.
LIKELY_SLACK, LIKELY_DIMENSION = 1e-5, 5
# Between these dimensions it goes first: a polytope is slow, and the tree needs its basis.
FORMS_FIRST_DIMENSION, SLOW_ELLIPSOID_DIMENSION = 24, 150
# If bounds will do, polytopes and words of large matrices wait for so many of its evaluations.
HEAD_START = 40
# A search that is within this gap and may still meet the goal is expected to.
PROMISING_GAP = 0.01
# Matrices are close to each other if their variance is below this share of their mean's square.
SMOOTH_VARIANCE = 0.1
# After so many evaluations it is no longer expected to meet the goal.
MOST_EVALUATIONS = 3000
# It stops at this gap, which is the accuracy of its eigenvalues.
FINEST_GAP = 1e-14
# It pauses once it is within this share of the slack, and leaves the rest for rounding.
ELLIPSOID_SLACK = 0.99
# Its work between two offers.
ELLIPSOID_SLICE = 0.004
# Once it is beaten, it goes on for the basis until only this share of its gap can be gained.
FINAL_DOUBT = 0.01
# It shares its basis at this share and this sharpness, or after so many evaluations.
BASIS_DOUBT, BASIS_SHARPNESS, BASIS_EVALUATIONS = 0.1, 200, 600
# It shares a new one when the sharpness has grown by this factor.
RESHARING_FACTOR = 8

# The hull of ellipsoids

# The work after which it gives up if it is far behind, and the same if its gap is wide too.
HULL_TRIAL_WORK, SHORT_TRIAL_WORK = 0.6, 0.25
# It gets that trial only if the best gap is below this, and its own is within this multiple.
NEAR_GAP, NEAR_LAG = 0.02, 4
# With a gap of its own and a multiple above these, it is wide.
WIDE_GAP, WIDE_LAG = 1e-3, 2
# A prover whose gap is this multiple of the best one is far behind.
HOPELESS_LAG = 1.5
# After this work, the worse of the problem and its transpose gets this many times less.
LINE_TRIAL_WORK, LINE_HANDICAP = 0.15, 4
# A hull has at most so many weights, and entries in all its conditions; else a step takes too long.
HULL_WEIGHTS, HULL_ENTRIES = 40_000, 100_000
# Successive splittings of a hull use these values of `haste` in turn, for variety.
SPLIT_HASTES = (0.5, 0.5, 1.0, 0.3)
# A search starts at these sharpnesses over the gap: before the first splitting, and later.
FIRST_HULL_SHARPNESS, SHARPNESS = 15, 5
# It ends at this, when little of the gap is left to gain.
HULL_FINENESS = 60
# The evaluations that show where to split first.
FIRST_HULL_EVALUATIONS = 30
# Split forms get so many evaluations with fixed weights, to move apart.
PARTING_EVALUATIONS = 60
# The `patience` of the searches for hulls. Two forms are seldom tight, so they get the second
# number on the way to an exact answer.
HULL_PATIENCE, HASTY_HULL_PATIENCE = 300, 40
# If the best word seems attained, so many forms at a node get up to this much work before others.
FEW_FORMS, FEW_FORMS_WORK = 4, 6
# Below so many forms all are split, and from then on half of them.
HULL_DOUBLED = 8
# The weights' stride is this multiple of the root of the steps' distance from the identity, or of
# this floor.
STRIDE, LEAST_MOVE = 3, 1e-4

# The images of an ellipsoid

# It waits for this much work, and needs the second to show a gain.
IMAGE_ENTRY_COST, IMAGE_TRIAL_WORK = 0.05, 3.0
# It gets that long trial if its lag is at most this power of that of the best ellipsoid.
IMAGE_LAG_POWER = 0.7
# The matrices have at most so many entries in all, and the forms the second number.
IMAGE_STEP_ENTRIES, IMAGE_ENTRIES = 20_000, 1_000_000
# There are at most so many forms, however small.
IMAGE_FORMS = 5000
# All nodes start from the same ellipsoid, which suits no graph with more of them.
IMAGE_NODES = 64
# It ends at this gap, near which the room that it leaves for rounding would show.
IMAGE_GAP = 1e-8
# A scale is raised again if the conditions grow by this factor before they close.
BOLDEST_GROWTH = 1.6
# The newest word is first searched for a better one at so many forms, then at each doubling.
FIRST_IMAGE_LOOK = 32

# Long words

# The sweeps give up after about this much work without a better word, beyond twice what the last
# one took.
SWEEP_PATIENCE = 0.5
# With more steps than this to a noticeable change of the state, long runs are likely.
SLOW_PACE = 3
# They wait for this much work.
SWEEP_ENTRY_COST = 0.005
# Their trial is the pace divided by this, up to the second number.
PACE_PER_WORK, LONGEST_SWEEP_TRIAL = 25, 1.0
# With uncertain entries, longer words have balls too wide to prove anything.
LONGEST_IN_BOX = 64

# A basis for the tree

# The numbers of words in the trees that the basis is fitted to, in turn.
TREE_SIZES = (300, 1000)
# It is fitted to so many worst leaves, of trees of at most this depth, up to this dimension.
FITTED_LEAVES, DEEPEST_LEAF, TREE_BASIS_DIMENSION = 200, 600, 40
# Those leaves have at most so many entries in all, so that a fit ends in time to be of use.
FITTED_ENTRIES = 80_000
# A basis is not aligned with the best word if that takes a form of a larger condition number.
WORST_ALIGNMENT = 1e8
# It waits for this much work, and may need the second for its three trees and two fits.
TREE_BASIS_ENTRY_COST, TREE_BASIS_TRIAL_WORK = 0.03, 0.5
# It starts anew when the rate has risen by this share of the gap that is left.
REFITTING_GAIN = 0.5
# A tree with a wider gap than this is not worth a fit.
WIDEST_FITTED_GAP = 1e3
# A fit starts at no more than this sharpness, and takes so many evaluations.
MOST_FIT_SHARPNESS, FIT_EVALUATIONS = 1e8, 25
# So many fits are made for each size of tree.
FITS = 2
# A basis is offered only if it cuts the tree's gap to this share.
TREE_BASIS_GAIN = 0.85
# Each target of such a tree keeps this share of the gap.
TREE_TARGET = 0.9
# The tree ends before its products come near overflow.
LARGEST_LEAF = 1e50

# Writing forms

# The scale exceeds the rate in floats by at least this share, for rounding.
LEAST_MARGIN = 1e-13
# So many scales are tried. The margin grows by these factors, with uncertain entries and without.
SCALE_TRIES, BOX_MARGIN_GROWTH, SCALE_MARGIN_GROWTH = 12, 4, 30
# For a bound, small weights are dropped up to this share of the gap.
DROPPED_GAP = 1e-4
# Forms in whole numbers are checked without so many of the bits that an exact answer needs.
SPARE_BITS = 56
# Whole numbers may cost a bound as much, but never more than this share of itself.
WHOLE_MARGIN = 1e-4
# The precision allows for a condition number of at most this.
WORST_CONDITION = 1e20
# A factor with a smaller condition number is squared in floats, and any other exactly.
FLOAT_FORM_CONDITION = 20
