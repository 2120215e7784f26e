"""The provers of the portfolio. Of two whose turn has come, the one listed first goes first."""

from collections.abc import Iterator

from certell.questions.jsr.prover import JsrProver
from certell.questions.jsr.provers.first_bounds import FirstBounds
from certell.questions.jsr.provers.polytope.extremal import ExtremalPolytope
from certell.questions.jsr.provers.polytope.relaxed import GoalPolytope, PolytopeLadder
from certell.questions.jsr.provers.tree import NormTree


class _Provers:
    def __iter__(self) -> Iterator[type[JsrProver]]:
        yield from (FirstBounds, NormTree, GoalPolytope, ExtremalPolytope)
        # Those solve an easy family in less time than the others take to load.
        from certell.questions.jsr.provers.polytope.variants import OtherPolytopes
        from certell.questions.jsr.provers.product_search import WiderSearch
        from certell.questions.jsr.provers.quadratics.ellipsoid import BestEllipsoid
        from certell.questions.jsr.provers.quadratics.hull import HullOfEllipsoids
        from certell.questions.jsr.provers.quadratics.image_forms import ImagesOfEllipsoid
        from certell.questions.jsr.provers.quadratics.long_words import LongWords
        from certell.questions.jsr.provers.quadratics.tree_basis import TreeBasis
        from certell.questions.jsr.provers.ties.exact_ellipsoid import ExactEllipsoid
        from certell.questions.jsr.provers.ties.near_ties import NearTies
        from certell.questions.jsr.provers.ties.other_form import OtherForm
        from certell.questions.jsr.provers.ties.tied_polytopes import TiedPolytopes

        yield from (
            ExactEllipsoid,
            TiedPolytopes,
            NearTies,
            OtherPolytopes,
            WiderSearch,
            PolytopeLadder,
            BestEllipsoid,
            LongWords,
            TreeBasis,
            HullOfEllipsoids,
            ImagesOfEllipsoid,
            OtherForm,
        )


PROVERS = _Provers()
