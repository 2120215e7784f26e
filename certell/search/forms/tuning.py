"""The tuned numbers of the search for forms. No proof depends on them."""

# The soft maximum. With a given sharpness it is off by about 1/sharpness.

# The sharpness rises by the second factor after each round, and the search ends at the first value.
SHARPEST = 1e9
SHARPNESS_RISE = 3
# A round ends when it gains less than such a share of the soft maximum's own error. Rounds below
# this sharpness only give a start to later ones, so they end sooner.
COARSE_SHARPNESS = 1000
LEAST_COARSE_GAIN = 2e-2
LEAST_FINE_GAIN = 2e-3
# What a search can still gain is taken to be at most this over its sharpness.
GAIN_LEFT = 3
# The gain of a round is not judged before so many evaluations.
SHORTEST_ROUND = 20
# A rate whose share has a smaller logarithm gets exactly none, so that no product underflows.
LEAST_LOG_SHARE = -60
# After a round, new coordinates are taken if the forms are this far from round. At 1 the round
# stops.
RECENTRING_DRIFT = 0.5
# L-BFGS remembers as many steps as cost a fraction of an evaluation to use, within these limits.
MEMORY_ENTRIES_PER_SECOND = 2e8
SHORTEST_MEMORY = 12
LONGEST_MEMORY = 120
# Unless the caller says otherwise: the first sharpness, and the most evaluations in a round.
FIRST_SHARPNESS = 30.0
PATIENCE = 400

# The descent

# A step this near to orthogonal to its change of gradient tells nothing of the curvature.
LEAST_CURVATURE_COSINE = 1e-10
# The largest change of an unknown in the first step, when no curvature is known, and in any first
# trial.
FIRST_STEP = 0.05
LONGEST_TRIAL = 0.5
# A step that changes an unknown by this much is not lengthened.
FAR_STEP = 0.25
# The most evaluations in one line search.
LINE_TRIALS = 24
# The usual constants of Wolfe's conditions: the share of the promised gain, and of the slope.
SUFFICIENT_DECREASE = 1e-4
FLATTENED_SLOPE = 0.9
# A step that is too long is multiplied by a factor between these, wherever the parabola points.
LEAST_BACKTRACK = 0.1
MOST_BACKTRACK = 0.5

# The first ellipsoid

# Below this dimension the descent is so quick that it starts from the unit ball.
LEAST_AVERAGED_DIMENSION = 16
# The form is averaged so often, or until no entry changes by this share of the largest.
AVERAGING_STEPS, SETTLED_CHANGE = 60, 1e-7
# The weight of the old form in each step, where that of its images is 1.
KEPT_SHARE = 0.2
# Matrices are squared while their eigenvalues point in one direction, as measured on a scale
# where 1 is a multiple of the identity. Above the second number, they differ in size instead.
MIXED_ALIGNMENT, MOST_ALIGNMENT = 0.5, 1.01
MOST_MIXING_SQUARINGS = 30
# The descent then begins at a sharpness that suits what is left to gain, but at most this.
SHARPEST_START = 1e4

# Ellipsoids and their hulls

# The best ellipsoid of a defective family is infinitely thin. Floats follow it only so far.
THINNEST = 1e9
# A form's changes are measured with this share of its node's mean form mixed in. The best forms are
# often thin, and measured by itself alone a thin form could hardly turn.
MEAN_FORM_SHARE = 0.2
# Added to each weight when the roots are dropped, so that a condition that used only them has some.
REVIVING_WEIGHT = 1e-30

# Forms in whole numbers

# From this dimension on, reading decimals and enclosing eigenvalues would be most of a check.
LEAST_WHOLE_DIMENSION = 16
# A few times the error of one entry, as a share of the largest.
WHOLE_ROUNDING = 1e-15
# An expanding form's rate falls short by the first of these shares that outweighs the rounding.
EXPANDING_LOSSES = (1e-10, 1e-8, 1e-6, 1e-4)

# Splitting

# Added to each condition's share, so that even an idle one has a place.
LEAST_SHARE = 1e-14
# A twin gets at least this part of a weight, since a weight of zero never moves.
LEAST_PASSED_WEIGHT = 1e-4
# Steps of the power method for the longest axis, which need only be rough.
AXIS_ITERATIONS = 5

# Chains are cut into pieces on a graph with so many edges, if at most this share of edges remains.
FEWEST_CHAINED_EDGES, CHAINED_SHARE = 200, 0.25
# A piece has at most so many steps, and fewer if its product might exceed this size.
LONGEST_PIECE, LARGEST_PIECE = 128, 1e100
# A piece's bound exceeds its norm by at least this share, which keeps the inner forms definite.
LEAST_PIECE_ROOM = 1e-6
# Within a piece, the states are taken to shrink by no more than this factor.
LEAST_PIECE_REACH = 0.1
# A slice takes this many times as long as filling in the inner forms.
SLICE_PER_FILLING = 4
# The largest entry of forms in whole numbers. Floats hold every integer up to it.
WHOLE_UNIT = 2**52

# Forms that are images

# Each image is enlarged by this share of its trace.
PADDING = 1e-11
# A round adds this share of the forms, but only so many that one step of a cover for each takes
# about the seconds given. It measures at most the third number times as many new images.
ADDED_SHARE, IMAGE_ROUND_SECONDS, FRESH_PER_ADDED = 0.08, 0.002, 20
# A cover takes at most so many steps. Each has this cost, apart from its linear algebra.
COVER_STEPS, COVER_CALL = 18, 3e-4
# The first cover is this much larger than it need be.
COVER_ROOM = 1.1
# A form joins a cover with at most this share of the slack.
ENTERING_SHARE = 0.3
# Each step aims at a gap that is this many times smaller.
COVER_HASTE = 5
# Its length is the best of these shares of the way to the boundary.
COVER_LENGTHS = (0.05, 0.15, 0.3, 0.5, 0.7, 0.8, 0.9, 0.97)
# A cover stops when the inverse of its slack has an entry this large.
LARGEST_DUAL = 1e10
