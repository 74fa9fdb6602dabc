"""The order of the reductions. A file gets some of those that a solver gets."""

from collections.abc import Sequence

from fflang.crisp.reductions.binaries import PairsToBinaries
from fflang.crisp.reductions.bounds import RowsToBounds
from fflang.crisp.reductions.chain import Reduction
from fflang.crisp.reductions.far import Guess
from fflang.crisp.reductions.fixed import DropFixedColumns
from fflang.crisp.reductions.increments import StepsForPoints
from fflang.crisp.reductions.scaling import ScaleCost, ScaleMatrix
from fflang.crisp.reductions.switches import TightenSwitches
from fflang.crisp.solvers.options import SolverOptions


def keeping_columns(binaries: bool) -> list[Reduction]:
    """These leave each column its meaning, so that a person can read a solver's answer."""
    return [*([PairsToBinaries()] if binaries else []), RowsToBounds()]


def for_solver(guesses: Sequence[Guess], options: SolverOptions) -> list[Reduction]:
    return [
        TightenSwitches(),
        *guesses,
        *keeping_columns(binaries=options.solver == "highs" or options.only_signs),
        StepsForPoints(),
        DropFixedColumns(),
        *([ScaleMatrix()] if options.scaled else []),
        ScaleCost(),
    ]
