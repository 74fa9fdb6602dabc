"""What can go wrong in fuzzy arithmetic. The caller knows the place, and adds it."""

from enum import Enum, auto


class Reason(Enum):
    """Each name is also the name of a diagnostic code."""

    UNORDERED = auto()
    NEGATIVE_SPREAD = auto()
    BAD_SHAPE = auto()
    CURVED_PRODUCT = auto()
    UNKNOWN_SIGN = auto()
    BAD_DIVISOR = auto()
    BAD_DEGREE = auto()
    BAD_OPTION = auto()
    WRONG_USE = auto()
    NO_VALUE = auto()
    NOT_FINITE = auto()


class Fault(Exception):
    def __init__(self, reason: Reason, message: str, hint: str, position: int = 0) -> None:
        super().__init__(message)
        self.reason = reason
        self.message = message
        self.hint = hint
        self.position = position


def curved_product(position: int) -> Fault:
    return Fault(
        Reason.CURVED_PRODUCT,
        "the vertex product of two fuzzy factors needs linear sides",
        "use product = tangent, as in method componentwise(product = tangent)",
        position,
    )


def unknown_sign(position: int) -> Fault:
    return Fault(
        Reason.UNKNOWN_SIGN,
        "the tangent product needs a factor of known sign, and this one may be positive or negative",
        "use product = vertex, which is exact for any sign, or bound the factor on one side of 0",
        position,
    )
