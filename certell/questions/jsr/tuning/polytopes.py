"""The tuned numbers of the polytopes."""

# An attempt

# Coordinates of all images of one polytope. This keeps the search within about 2 GB.
MOST_COORDINATES = 12_000_000
# On a graph with more nodes, a node has on average at most so many vertices for each entry of a
# matrix. This keeps 10,000 nodes with 2×2 matrices within about 500 MB.
LONG_GRAPH, PER_ENTRY = 5000, 2.25
# The estimate of the bits that a check loses assumes the worst matrix at every step. Above so many
# bits, a fraction of them is tried first.
DOUBTED_BITS, HOPEFUL_DIVISOR = 2000, 8
# A polytope is given up once a chain of images is this much longer than the best word.
LONGEST_DESCENT = 10_000
# From this many vertices on, the share of open images foretells the final size.
FORESEEABLE_VERTICES = 1500
# The forecast is also used after this much work.
FORESEEABLE_WORK = 1
# From this many vertices on, the kernel's own threads have work for every core.
THREADED_VERTICES = 500
# The work that a polytope does before it lets the portfolio choose again.
POLYTOPE_SLICE = 0.02
# Once its vertices are expected to multiply by less than the first number, a slice may multiply its
# work by the second.
NEARLY_CLOSED, LAST_SLICE_GROWTH = 3, 10
# Most polytopes that close at all take less work than this.
TRIAL_WORK = 0.05
# A polytope with ties is expected to close within this work, and in proportion on a graph with more
# nodes.
TIE_WORK, TIE_WORK_NODES = 0.4, 200
# To that comes this multiple of its work before the tie was seen.
LATE_TIE_WORK = 2
# Its newest path is first searched for a better word at so many vertices, then at each doubling.
FIRST_LOOK_VERTICES, FIRST_LOOK_PER_DIMENSION = 30, 20
# The same happens at these depths.
FIRST_DEPTH_ON_GRAPH, FIRST_DEPTH = 16, 64
# A chain of this length, beyond what the word and the dimension explain, is a sign of a smooth
# body, which no small polytope fits.
SMOOTH_DEPTH = 60
# So is another bound with a gap below this, while the vertices are expected to multiply by more.
ROUND_GAP, ROUND_GROWTH = 0.03, 6
# The work is taken to grow with this power of the vertices.
WORK_POWER = 1.5
# The forecast is ignored for this share of the time limit, and never counts for more than the
# second.
UNJUDGED_TIME, FORECAST_WEIGHT = 0.1, 0.7

# Extra vertices

# A word is nearly best if its rate is within this share of the best.
NEARLY_BEST = 1e-4
# Chains are long where a best product has a second eigenvalue of at least this modulus.
SLOW_EIGENVALUE = 0.99
# Each extra vertex grows a tree of its own, so few pay.
MOST_EXTRAS = 3
# By this share, an extra vertex is shorter than it could be.
EXTRA_SPARE = 1e-3
# Its length is set from levels of up to so many of its images.
EXTRA_IMAGES = 2000
# There are at most so many levels.
EXTRA_LEVELS = 12
# An eigenvector whose images reach less of the best cycles would be too long, and is left out.
LEAST_REACH = 1e-3

# The extremal polytope

# An attempt that has to resize its starting vertices more often is given up.
MOST_RESTARTS = 24
# So is one whose uncertain entries need a wider margin.
WIDEST_MARGIN = 0.25
# After a check that falls short, the margin grows by the shortfall, and then by this factor.
MARGIN_GROWTH = 1.2
# The exact copies of a box's cycles are shortened to this, so that they lie inside.
COPY_SIZE = 0.7
# A polytope of so many vertices looks for extra ones. If it finds some, its body is smooth: thicker
# padding then spares vertices, and many images come near the boundary without a tie.
EXTRAS_FROM, THICKER_PADDING, FINE_MARGIN = 300, 3.5, 1e-11
# Padding that leads beyond a cycle is cut to this share of the size that would just fit.
PAD_SHRINKING = 0.25
# How far one cycle leads towards another is first estimated from so many images at each level.
REACH_WIDTH = 16
# A detour is tried with repeats of the best word, of at most so many letters.
REPEATED_LETTERS = 2000
# These numbers of repeats are tried.
REPEATS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 32, 64)
# If the word rotates a plane, so are this many that bring it to a good angle.
ALIGNING_REPEATS = 4
# A path is searched for tied words in so many places, once it has run for some turns of the best
# word and so many more letters.
TIE_WINDOWS, SETTLING_LETTERS = 12, 32
# A rate is tested exactly for being a fraction if it lies between these, up to this dimension.
LEAST_FRACTION, LARGEST_FRACTION, FRACTION_DIMENSION = 1e-4, 1e6, 120
# With larger denominators, too many rates are near a fraction by chance.
LARGEST_DENOMINATOR = 10**4
# If bounds would meet the goal, it waits for this much work, so that their provers go first.
EXTREMAL_ENTRY_COST = 0.001
# With more slack than this, a polytope at a larger scale is smaller and suffices.
NEEDLESS_SLACK = 1e-4
# In balancing the cycles: a floor under each reach, and under the logarithm of their mean, so that
# sizes stay comparable.
LEAST_CYCLE_REACH, LEAST_MEAN_GAIN = 1e-30, -0.7

# Growth

# A round adds this share of the vertices, and at least so many. Larger rounds add vertices that
# later ones swallow; smaller ones pay the kernel's overhead too often.
STEP_SHARE, FEWEST_ADDED = 0.15, 12
# It also adds two for each dimension, up to this many.
MOST_ADDED_BY_DIMENSION = 64
# The clock is read only between rounds, and between compiled runs of rounds, so they last no
# longer.
ROUND_SECONDS, SPRINT_SECONDS = 0.6, 0.01
# In a polytope of so many coordinates, an image beyond this norm is not measured a second time.
LARGE_COORDINATES, FAR_OUT = 8000, 1.02
# It also keeps a table of each vertex's images as hints, with up to so many matrices.
HINTED_LETTERS = 16
# A floor under the measured cost of an image, which is a divisor.
LEAST_IMAGE_SECONDS = 1e-9
# Limits on the two forecasts of the final size.
LEAST_SETTLED_SHARE, MOST_OPEN_PER_VERTEX = 0.05, 4
# Vertices that grow by this factor show that the scale is below the JSR.
RUNAWAY = 1e30
# An open image is ranked by at least this norm, since 0 marks one that was never measured.
LEAST_OPEN_NORM = 0.5
# Below so many entries, with more than so many matrices and otherwise, images are formed in one
# call, and not letter by letter.
GATHERED_ENTRIES_MANY, MANY_LETTERS, GATHERED_ENTRIES = 1e7, 8, 1e4
# A point leaves the span of the vertices if this share of it lies outside.
OUT_OF_SPAN = 1e-6
# Norms are refined to this accuracy, or to a quarter of the margin if that is less.
NORM_TOLERANCE = 1e-9
# With more nodes than this, in at most this dimension, a call of the kernel for each is too dear.
BATCHED_NODES, BATCHED_DIMENSION = 6, 8

# Polytopes above the best rate

# The largest share by which a scale exceeds the rate.
FIRST_EXCESS = 0.25
# A polytope for a goal uses this share of the slack, and leaves the rest for rounding.
USED_SLACK = 0.9
# A rung of the ladder aims at this share of the gap, and is not built for more than the second.
RUNG_GAP, USELESS_RUNG_GAP = 0.6, 0.95
# It may take this share of the time that is left. Its cost grows with this power of its vertices.
RUNG_TIME, RUNG_WORK_POWER = 0.6, 1.4
# It has at least the first multiple of the last rung's vertices. If the time allows less than the
# second, it uses all that; otherwise it aims at the third.
LEAST_RUNG_GROWTH, LAST_RUNG_GROWTH, RUNG_GROWTH = 1.3, 5, 3
# Vertices grow as a power of 1/excess: this one until two rungs show it, and at least the second.
VERTEX_POWER, LEAST_VERTEX_POWER = 1.5, 0.1
# The excess falls by at most the first factor below so many vertices, and then by the third.
SMALL_RUNG_FALL, SMALL_RUNG, RUNG_FALL = 16, 300, 3
# It falls by at least this factor, so that each rung gains something.
LEAST_RUNG_FALL = 1.06

# Writing a polytope

# Vertices are not rounded in a basis with a larger condition number.
FLATTEST_ROUNDED = 1e12
# Of the problem's precision, so many bits may be lost.
SPARE_BITS = 30

# Padding

# A polytope thinner than this, in some direction, is padded.
THIN = 0.01
# One that is thin in more directions, as a wavelet's is, is padded to this thickness. So are the
# nodes of a graph.
MANY_THIN, THICK = 4, 0.25
# Carrying so many coordinates along is cheaper than choosing among them.
FEW_IMAGES = 200
# A larger left eigenvector belongs to an ill-conditioned eigenvalue, and is not used.
LARGEST_DUAL = 1e6
# A functional replaces a node's own only if it is longer by this factor, so that the search ends.
LEAST_DUAL_GAIN = 1.1
# The axes shrink with their distance from a cycle, in this odd unit, so that their images do not
# tie.
HOPS_SCALE = 7.3
# Eigenvectors with a larger condition number are no basis to pad with.
WORST_EIGENBASIS = 1e5

# After a tie

# The attempts take turns with so many vertices for each node, doubling up to the second number.
FIRST_VERTICES, MOST_VERTICES = 40, 2560
# Other polytopes wait for this much work, so that the exact treatment of the tie goes first.
OTHER_POLYTOPES_ENTRY_COST = 0.004
