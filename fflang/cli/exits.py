"""Exit codes."""

from fflang.base.codes import Code

SUCCESS, BAD_INPUT, NO_OPTIMUM, AT_LIMIT, INTERRUPTED, CLOSED_PIPE = 0, 1, 3, 4, 130, 141
OF_STATUS = {
    "ok": SUCCESS,
    "optimal": SUCCESS,
    "partial": SUCCESS,
    "error": BAD_INPUT,
    "infeasible": NO_OPTIMUM,
    "unbounded": NO_OPTIMUM,
    "limit": AT_LIMIT,
}
OF_ERROR = {Code.NO_OPTIMUM.value: NO_OPTIMUM, Code.OUT_OF_TIME.value: AT_LIMIT}
