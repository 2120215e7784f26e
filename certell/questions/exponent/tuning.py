"""The tuned numbers of the exponent's provers. A bad value can cost time or sharpness, not truth.

Rates and durations are in the problem's own units, in which the modes have norms near 1. A wait is
nominal work that a prover reports without doing any, so that the others go first.
"""

# Single modes

# Above this dimension, Routh's test of a characteristic polynomial is too slow.
LARGEST_ROUTH_DIMENSION = 40
# A mode's exponent is bracketed to so many bits.
ABSCISSA_BITS = 90
# Bisection goes on for so many more steps while it has not told the exponent from 0.
STEPS_NEAR_ZERO = 1000
# Floats misplace a multiple eigenvalue by about this much, so modes this near the best are tried.
EIGENVALUE_BLUR = 1e-2
MOST_MODES_TRIED = 8
# A mode with uncertain entries is followed for this short time, which keeps the balls narrow.
UNCERTAIN_MODE_TIME = 1e-3

# Weighted norms

# Weights that differ by this factor give a poor constant C, so the prover then waits.
UNEVEN_WEIGHTS = 1e4
UNEVEN_WEIGHTS_WAIT = 1.0
# The limits of the bisection for the rate, and of the policy iteration at one rate.
WEIGHT_BISECTIONS = 48
NARROWEST_WEIGHT_BRACKET = 1e-14
POLICY_STEPS = 30
# At this step the rate just above the lower bound is tried. Sharp weights may be very uneven, so
# moderate ones get the first chance to meet the goal.
SHARP_WEIGHTS_STEP = 12
SHARP_WEIGHTS_MARGIN = 1e-13
# Each row is solved for the value −1, so with this slack every choice is still negative.
POLICY_SLACK = 0.5
# Larger weights are near overflow, and count as a failure.
LARGEST_WEIGHT = 1e250
# With a dwell time, the weights of all modes are found together, up to so many.
MOST_JOINT_WEIGHTS = 400
# Below this gap the weights may be exact, so fractions with such denominators are tried.
FRACTIONS_GAP = 1e-9
LARGEST_DENOMINATOR = 10**5

# Ellipsoids by a first-order method

# With fewer unknowns than this, Newton's method is soon done.
FEWEST_FIRST_ORDER_UNKNOWNS = 500
# The flow over this short time stands in for a mode.
FLOW_STEP = 1e-4
# Each pair of modes adds a switch to the problem, so more modes than this share one ellipsoid.
MOST_ELLIPSOIDS = 30
# The nominal seconds between two measurements of the rate.
ELLIPSOID_SLICE = 0.1
# For a verdict on large matrices, the other provers wait for so many of its evaluations.
HEAD_START = 40
# It pauses once it has this share of the modes' own decay. Rounding may cost a bound this share of
# its distance from 0 or, if no verdict is in sight, the third share of its gap.
ENOUGH_DECAY, SPARED_DECAY, SPARED_GAP = 0.01, 0.25, 1e-4
# Eigenvectors with a larger condition number are not used as a start.
WORST_STARTING_BASIS = 1e7

# Quadratic functions by Newton's method

# Plain forms, of degree 1 and one for each function, may have so many unknowns, and a Newton step
# for them may take so many nominal seconds.
MOST_NEWTON_UNKNOWNS = 1500
LONGEST_PLAIN_STEP = 2.0
# The basis is renewed when the form's condition number in it is above this.
THIN_FORM = 30.0
# Renewal ends after so many bases, or at a condition number that floats cannot follow.
MOST_BASES = 25
WORST_BASIS = 1e13
# Below this gap the best form may attain the lower bound, so an exact one is sought.
EXACT_FORM_GAP = 1e-6
# Richer functions wait in the plane, where arcs and polygons do better unless floats fail.
PLANE_WAIT = 4.0
# The barrier starts a quarter of the gap above the rate, as if the gap were at least this.
LEAST_PLAIN_GAP = 1e-6
LEAST_RICH_GAP = 1e-9
# A point counts as centred below this Newton decrement for each form, kept within these ends, or
# after so many steps. Damping makes the decrement small, so a larger one would stop too soon.
DECREMENT_PER_FORM, CENTRED_DECREMENTS = 0.05, (0.2, 2.0)
MOST_CENTRING_STEPS = 40
# The path ends when only this much is left to gain.
PLAIN_ACCURACY = 1e-13
RICH_ACCURACY = 1e-11
# Plain forms whose bound is beaten are still found this accurately, since they give the basis.
BEATEN_PLAIN_ACCURACY = 1e-9
# An exact form needs a rational null space in d(d + 1)/2 unknowns, so d is limited.
LARGEST_EXACT_FORM = 12
# The first margin that is added to a rate for rounding. It grows until the checker accepts.
POINT_MARGIN = 1e-14
FACTOR_MARGIN = 1e-13

# Richer functions, stage by stage

# The degrees of the monomials that are tried.
DEGREES = (1, 2, 3, 4, 6, 8)
# The limits of a stage. Evidence grows with the square of the number of forms.
LONGEST_RICH_STEP = 0.5
MOST_FORMS = 400
# A stage ends when this share of its gap is left to gain, since near the boundary new forms move
# slowly. One that is not refined further then goes on to the second share.
STAGE_GAP_SHARE, FINAL_GAP_SHARE = 0.2, 1e-2
# A smaller rise of the sharpness is not worth a centring.
LEAST_RISE = 1.3
# A stage starts above the rate of the one before, by this share of the barrier's own margin.
RESTART_SHARE = 0.1
# The usual steps without ties, and with the first ones. The latter rise with the degree's square.
CONVEX_STEPS, FIRST_STEPS = 20, 40
# Those of a later stage, for each degree.
REFINING_STEPS = 35
# A higher degree often beats many forms at once, so if its steps take at most so many nominal
# seconds, only this share of its cost counts.
CHEAP_LIFT_STEP, LIFT_DISCOUNT = 0.05, 0.1
# A stage's cost counts times this power of its hoped-for gap over the best one, within these ends.
LAG_POWER, LAGS = 3, (0.33, 2.0)
# The hope takes in its successors, as long as a step takes at most so many nominal seconds.
FORESEEN_STEP = 0.2
# The factor by which a stage shrinks the gap is judged by so many stages. It is not expected to be
# below the first value, and above the second refining ends.
JUDGED_STAGES = 2
BEST_FALL, STALLED_FALL = 0.7, 0.97
# The weights are measured by the worst law's frequency, and the barrier needs them to be positive.
LEAST_SWITCH_FREQUENCY = 1e-9
# Later they are measured by this multiple of the frequency that the function itself shows.
FREQUENCY_FACTOR = 3.0
# A ring has so many forms. Each follows a mode that has this share of its largest part in any.
RING_FORMS, RING_SHARE = 6, 0.3
# A law gets new rings once it has gained this share of the gap.
NEW_RING_GAIN = 0.3
# Refining adds this share of the forms. Steps are chosen by the time spent in them if the power is
# 0, and by how often they are passed if it is 1.
REFINED_SHARE, PASSAGE_POWER = 0.5, 0.5
# A new tie changes its slack by this share at most. An old one stays if it is so many times that.
SLIGHT_TIE, KEPT_TIE = 0.1, 3.0

# The barrier

# The factor by which the sharpness rises after each centring.
BARRIER_RISE = 6.0
# How firmly the barrier holds the weights of an inequality in place, and at least each one.
WEIGHT_GRIP, LEAST_GRIP = 10.0, 0.1
# The first margin is tripled at most so often, in search of a rate that is feasible.
MOST_STARTING_RATES = 40
# The line search is skipped below this decrement, and gives up below this length.
LEAST_DECREMENT = 1e-3
SHORTEST_NEWTON_STEP = 1e-4
# A step must gain this share of what its slope promises (Armijo's rule).
SUFFICIENT_DECREASE = 0.2
# The Hessian has this share of its non-convex terms. With all, the first steps often go astray, and
# with none they crawl.
TWIST_SHARE = 0.5
# Tried in turn until the Hessian by the forms is definite, as shares of its diagonal.
RIDGES = (1e-15, 1e-11, 1e-7)
# The damping rises until a step changes no weight by more than so many times itself.
LARGEST_CHANGE = 2.0
LEAST_DAMPING, MOST_DAMPING, DAMPING_RISE = 1e-3, 1e12, 4.0
# It falls by this factor after a step of at least this length.
DAMPING_FALL, GOOD_NEWTON_STEP = 10.0, 0.5
# One step leaves at least this share of a weight.
LEAST_WEIGHT_FACTOR = 0.1

# Arcs in the plane

# The curve is cut wherever two modes are parallel, which takes time cubic in their number.
MOST_ARC_MODES = 200
# While the gap is above this, the prover waits for a better basis and then tries again.
ARCS_GAP = 1e-11
ARCS_WAIT = 0.3
# The bisection starts this far above the bound of the Euclidean norm, where a curve must close.
ARC_BRACKET_MARGIN = 1e-9
# Floats resolve rates, slopes and angles only to about this.
ARC_RESOLUTION = 1e-15
# The evaluations for polishing a law that was read off a curve or off polygons.
PLANE_POLISH_STEPS = 100

# Polygons in the plane

# The sides of all polygons share one dense matrix, so modes and sides are limited.
MOST_POLYGONS = 40
MOST_SIDES = 900
# Half a polygon starts with so many sides, and is refined at most so often.
FIRST_SIDES = 12
POLYGON_ROUNDS = 60
# The wait for the best ellipsoid, which gives a basis in which the polygons are not thin.
POLYGONS_WAIT = 0.1
# The rate stays this far above each mode's exponent, so that every trajectory decays.
POLYGON_MARGIN = 1e-13
# Sides are added once a step changes the rate by less than this share of the gap, or after so many.
POLYGON_SETTLED_SHARE = 0.02
POLYGON_STEPS = 12
# Refinement ends at this gap, and leaves alone a vertex whose sides differ by a smaller angle.
POLYGONS_GAP = 1e-10
NARROWEST_CORNER = 2e-7
# A vertex is cut if it loses this share of what the worst one does.
LOOSE_VERTEX_SHARE = 0.02
# So is its neighbour, if that one's angle is wider by this factor.
WIDER_NEIGHBOUR = 1.5
# Each polygon is widened by this share of the largest, so that none collapses.
POLYGON_PADDING = 1e-13
# Slack is used by trying to widen the polygons by 1, and then by this factor less each time.
WIDENING_RATIO = 30.0
# Vertices at a smaller angle than this count as one.
COINCIDENT_VERTICES = 1e-14

# Polishing a law

# Above this condition number of its eigenvectors, a mode's flow is not found from them.
WORST_EIGENBASIS = 1e4
# A law that chatters faster than this gains less than its rounding error.
SHORTEST_PIECE = 2e-6
# Durations are bounded so that the optimiser's exponentials stay finite.
LONGEST_PIECE = 1e13
# A piece that shrinks to this share of the longest is tried without.
VANISHED_PIECE_SHARE = 1e-7
# The rounding error that each piece adds: to the growth over a period, and to the rate itself.
ROUNDING_PER_SWITCH = 2e-16
ROUNDING_PER_PIECE = 2e-14
# The clock is read only between polishings, so each is kept to about these nominal seconds.
POLISH_SECONDS = 0.3
# The loss where floats find no orbit, so that the optimiser steps back.
FAILED_LOSS = 1e30
# The loss is scaled by the first gradient, which may be zero.
LEAST_LOSS_UNIT = 1e-14
# L-BFGS-B's options. Its default tolerances would stop far short of the accuracy of floats.
POLISH_OPTIONS = {"ftol": 1e-16, "gtol": 1e-10, "maxcor": 20, "maxls": 8}
# The shares of each piece at which another mode is tested. They crowd towards the switches.
INSERTION_PLACES = (0, 0.003, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.997)
# A mode is inserted if it adds this much growth. Its piece is short, so that it changes little.
LEAST_INSERTION_GAIN = 1e-7
INSERTED_TIME = 0.1
INSERTED_SHARE = 0.02
# The significant digits of a duration in a certificate.
DURATION_DIGITS = 10
# A law is checked in the user's coordinates if they are scaled by at most so many bits.
HARMLESS_SCALING_BITS = 32
# A duration this near the dwell time, relatively, is stated as the dwell time itself.
DWELL_ROUNDING = 1e-12
# With uncertain entries, enclosing the eigenvalues is tried as well, up to this dimension.
LARGEST_EIGENPROBLEM = 40

# The search for laws

# The best laws that are kept for crossing. Rates within this share of the gap count as the same.
POOL_SIZE = 6
SAME_RATE_SHARE = 1e-5
# Each piece costs the checker a matrix exponential, so pieces and pieces·d³ are limited.
LONGEST_LAW = 48
MOST_LAW_WORK = 4e6
# The evaluations for every seed, and for one that is within this share of the gap of the best.
ROUGH_POLISH_STEPS = 25
FINE_POLISH_STEPS = 300
PROMISING_SHARE = 1e-3
# The search ends after so many turns that gain less than this share of the gap.
FRUITLESS_TURNS = 25
LEAST_GAIN_SHARE = 1e-6
# The chance that an offspring joins two laws, and the noise in the logarithms of its durations.
JOINING_CHANCE = 0.5
JOINING_NOISE = 0.2
# A beam's time step is drawn between these two, or up to a longer one if the modes are slow.
SHORTEST_BEAM_STEP = 0.15
USUAL_LONGEST_BEAM_STEP = 0.6
# An eigenvalue this near its mode's exponent sets no time scale.
ZERO_EIGENVALUE = 1e-11
# Log-uniform durations start here. They are drawn with this chance, and otherwise uniform ones.
SHORTEST_RANDOM_TIME = 0.03
LOG_UNIFORM_CHANCE = 0.5
# The chance that a random piece lasts longer than the dwell time.
LINGERING_CHANCE = 0.7
# The nominal seconds for rating random laws, random mixtures of modes, and stretches of a beam.
RANDOM_LAWS_SECONDS = 0.01
MIXTURES_SECONDS = 0.002
STRETCHES_SECONDS = 0.001
# The Dirichlet parameter of a mixture. Below 1, it favours mixtures of few modes.
MIXTURE_CONCENTRATION = 0.6
# The least share of a mode in a mixture, and the period of the law that imitates the mixture.
LEAST_MIXTURE_SHARE = 1e-3
CHATTERING_PERIOD = 1e-3
# A trajectory counts as closed if the cosine between two of its states is above this.
CLOSED_ORBIT = 0.98
# Pieces count as chatter if they are shorter than this share of the longest.
CHATTER_SHARE = 0.1
# The length of the beam's trajectories, and the most pieces in a stretch that becomes a seed.
BEAM_STEPS = 240
LONGEST_SEED = 24
# Noise in the scores keeps the beam from filling up with copies of one trajectory.
BEAM_NOISE = 0.02
