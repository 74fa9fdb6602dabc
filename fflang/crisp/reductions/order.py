"""The order of the reductions. A file gets the first of those that a solver gets."""

from fflang.crisp.reductions.binaries import PairsToBinaries
from fflang.crisp.reductions.bounds import RowsToBounds
from fflang.crisp.reductions.chain import Reduction
from fflang.crisp.reductions.fixed import DropFixedColumns
from fflang.crisp.reductions.increments import StepsForPoints
from fflang.crisp.reductions.scaling import ScaleCost, ScaleMatrix


def keeping_columns(binaries: bool) -> list[Reduction]:
    """These leave each column its meaning, so that a person can read a solver's answer."""
    return [*([PairsToBinaries()] if binaries else []), RowsToBounds()]


def for_solver(binaries: bool, scaled: bool) -> list[Reduction]:
    scaling = [ScaleMatrix()] if scaled else []
    return [*keeping_columns(binaries), StepsForPoints(), DropFixedColumns(), *scaling, ScaleCost()]
