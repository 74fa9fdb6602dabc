"""The crisp rows of a batch of constraints. No row is emitted twice."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fflang.base.arrays import Ints, Mask, ints
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, EQUAL, SENSE_OF, Catalogue, Rows
from fflang.fuzzy.comparisons import Requirement
from fflang.fuzzy.shapes import LINEAR, Shape
from fflang.lowering.form import Form, is_zero

_SAME_CONSTANT = 1e-14


def requirement_rows(
    requirements: list[Requirement],
    left: Form,
    right: Form,
    give: Linear,
    soft: Mask,
    owners: Ints,
    catalogue: Catalogue,
) -> list[Rows]:
    """`give` is how far each element's rows are eased, and `soft` marks where it may not be 0."""
    candidates = []
    for requirement in requirements:
        difference = left.measured(requirement.left).minus(right.measured(requirement.right))
        if (sense := SENSE_OF[requirement.relation]) != EQUAL:
            candidates.append(_Candidate(difference.plus(give.times(sense)), sense, requirement))
            continue
        candidates.append(_Candidate(difference, EQUAL, requirement, ~soft))
        if soft.any():
            candidates.append(_Candidate(difference.minus(give), AT_MOST, requirement, soft, "le"))
            candidates.append(_Candidate(difference.plus(give), AT_LEAST, requirement, soft, "ge"))
    for earlier, later in combinations(candidates, 2):
        earlier.absorb(later)
    alone = np.sum([candidate.kept for candidate in candidates], axis=0) == 1
    return [candidate.rows(owners, alone, catalogue) for candidate in candidates]


class _Candidate:
    """One requirement's rows. `is_peak` and `is_whole` mark those that get a shorter name: `.m`, or none."""

    def __init__(
        self, forms: Linear, sense: int, requirement: Requirement, kept: Mask | None = None, side: str = ""
    ) -> None:
        self.forms = forms.merged()
        self.sense = np.full(forms.size, sense)
        self.requirement, self.side = requirement, side
        self.kept = np.ones(forms.size, dtype=bool) if kept is None else kept.copy()
        self.is_peak = np.zeros(forms.size, dtype=bool)
        self.is_whole = np.full(forms.size, requirement.point is None)

    def absorb(self, other: "_Candidate") -> None:
        """Of two rows with the same terms, keeps the tighter; `<=` and `>=` at one value become `=`."""
        if not (both := self.kept & other.kept).any():
            return
        same = both & self.forms.same_terms(other.forms)
        excess = other.forms.constant - self.forms.constant
        identical = same & (np.abs(excess) <= _SAME_CONSTANT * np.abs(self.forms.constant))
        parallel = same & ~identical & (self.sense == other.sense) & (self.sense != EQUAL)
        self.sense[identical & (self.sense != other.sense)] = EQUAL
        points = self.requirement.point, other.requirement.point
        if points == (1, 2):
            self.is_peak |= identical
        if points == (0, 3) and not self.side:
            self.is_whole |= identical
        other.kept &= ~identical & ~(parallel & (excess * self.sense > 0))
        self.kept &= ~(parallel & (excess * self.sense < 0))

    def rows(self, owners: Ints, alone: Mask, catalogue: Catalogue) -> Rows:
        own, peak = (
            catalogue.part("_".join(filter(None, (part, self.side))))
            for part in (self.requirement.part, "m" if self.is_peak.any() else "")
        )
        parts = np.where(alone & self.is_whole, 0, np.where(self.is_peak, peak, own))
        return Rows.of(self.forms, self.sense, owners, ints(parts)).only(self.kept)


def differing_shapes(left: Form, right: Form) -> Mask:
    """Where both values have a spread on some side, and those spreads do not follow the same shapes."""
    differ = np.zeros(left.size, dtype=bool)
    for side in (0, 1) if left.left or left.right or right.left or right.right else ():
        mine, theirs = dict(_shapes_present(left, side)), dict(_shapes_present(right, side))
        both = np.logical_or.reduce(list(mine.values())) & np.logical_or.reduce(list(theirs.values()))
        for shape in {*mine, *theirs}:
            differ |= both & (mine.get(shape, False) != theirs.get(shape, False))
    return differ


def _shapes_present(form: Form, side: int) -> Iterator[tuple[Shape, Mask]]:
    curves = form.right if side else form.left
    straight = [form.points[2 * side + 1], *(part.times(-1.0) for part in (form.points[2 * side], *curves.values()))]
    yield LINEAR, ~is_zero(Linear.total(straight).merged())
    for shape, piece in curves.items():
        yield shape, ~is_zero(piece)
