"""The kernel's tuned numbers. No proof depends on them, since the checker repeats every test.

Those that are built into the machine code stand in `compiled/`, so that a change rebuilds it.
"""

# Accuracy. Gaps and errors are relative.

# The gap between the bounds at which work on a point ends, unless the caller says otherwise.
DEFAULT_TOLERANCE = 1e-9
# Double precision cannot close a relative gap much further than this.
FINEST_TOLERANCE = 1e-13
# The tolerance of HiGHS, the last method to be tried. So no method is asked to close a smaller gap.
SOLVER_TOLERANCE = 1e-10
# HiGHS drops smaller entries of the matrix.
SMALLEST_HIGHS_ENTRY = 1e-12
# The most rounds of new columns for one point.
HIGHS_ROUNDS = 200
# Clarabel's tolerances, and the least time that it gets when the deadline has passed.
CONIC_TOLERANCE = 1e-11
LEAST_CONIC_SECONDS = 1e-3

# Choosing a method

# Even a few points repay packing a hull if one pricing of them has this many products.
COMPILED_PRODUCTS = 2_000_000
# Up to this many coordinates, pricing all vertices at each pivot is cheaper than shortlists.
WHOLE_ENTRIES = 12_000
# Packing a hull is a pass over all its vertices, which fewer points do not repay.
FEWEST_PACKED_POINTS = 8
# More threads than this would gain little, since the rest of a search runs on one.
MOST_THREADS = 8

# Coordinates that make a hull round

# What is left of a row after elimination is rounding noise below this fraction of its size.
ELIMINATION_NOISE = 1e-13
# A point this close to the span, relatively, counts as lying in it.
IN_SPAN = 1e-11
# Rows that are eliminated to find the frame of a large hull.
FRAME_SAMPLE = 256
# Vertices from which the coordinates and the first basis are found.
PACKING_SAMPLE = 1024
# A growing hull is packed with room for this share more, and is made round again when that is used.
SPARE_ROOM = 0.6
# The change of coordinates may lose this factor in accuracy.
WORST_CONDITION = 1e5
# Where the sample has the length 1, a vertex this long shows that it misjudged the shape.
WORST_RADIUS = 100
# A coordinate is scaled only within this range, which leaves room for the change of coordinates.
LEAST_REACH = 1e-280
MOST_REACH = 1e280

# The simplex method in NumPy

# The entries in the basis inverses of one batch, which bounds its memory.
BATCH_ENTRIES = 1 << 17
# Entries in one block of prices, which should stay in the cache.
PRICE_BLOCK = 1 << 17
# After so many pivots the bases are inverted afresh, to shed the rounding errors of the updates.
REFACTOR_EVERY = 64
# A point is nudged off degenerate positions by at most this, or by less if the tolerance needs it.
LARGEST_NUDGE = 1e-11
# Smaller entries of a column are rounding noise, and must not become pivots.
LEAST_PIVOT = 1e-11
# A hinted vertex with a smaller pivot would make the basis ill conditioned.
LEAST_HINT_PIVOT = 1e-3
# Coefficients are trusted only if they give the point to this share of their sum.
WORST_MISFIT = 1e-12

# The compiled method

# The code squares the points' entries, so their sizes must be within this factor of the hull's.
WIDEST_POINT_RATIO = 1e30
# After so many scans a point is left to the next method.
SCAN_ROUNDS = 60
# A scan keeps so many of its best vertices for each dimension.
LEADERS = 6
# A shortlist also has so many vertices that left the basis, for each of its slots.
REMEMBERED = 3
# With so many vertices for each entry of the basis, shortlists are doubled to save scans.
DEAR_SCAN_RATIO = 6
# Pivoting on a shortlist ends once it has divided the gap by this.
SCAN_PATIENCE = 10.0
# A threshold is usually passed long before the optimum, so the first rounds of a decision are
# short.
DECISION_PATIENCE = 5.0
# As LARGEST_NUDGE, for the compiled method.
LARGEST_COMPILED_NUDGE = 1e-12
# A thread repays its start only with so much work, in nominal seconds.
THREAD_SECONDS = 5e-4
# Ctrl-C cannot stop compiled code, so a call gets about so much work, counted as above.
CALL_SECONDS = 0.1

# Growing a small polytope in compiled code

# Beyond so many coordinates, pricing every vertex at every pivot is too dear.
SPRINT_COORDINATES = 8000
# Only for a family this small does the interpreter take most of the time.
SPRINT_DIMENSION = 16
SPRINT_LETTERS = 16
# A round adds the first number of vertices, and one more for every so many that there are.
SPRINT_FEW = 2
SPRINT_SHARE = 8

# Monotone hulls

# The entries in the arrays of one batch, which bounds its memory.
MONOTONE_BATCH_ENTRIES = 1 << 18
# A shortlist starts with so many vertices, and is extended at most so often before HiGHS is asked.
FIRST_SHORTLIST = 16
SHORTLIST_ROUNDS = 30
# In a large batch, vertices are ranked by so many of a point's largest coordinates.
HARD_COORDINATES = 8
# Right-hand sides that differ by about this keep the simplex method from cycling.
PERTURBATION = 1e-13
# The entries of an added constraint, which keeps the dual bounded.
FAR_WALL = 1e-8
# A smaller reduced cost, or a smaller shortfall in an answer of HiGHS, is rounding noise.
LEAST_GAIN = 1e-14
LEAST_SHORTFALL = 1e-12
