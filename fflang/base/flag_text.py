"""Text from the command line, told apart so that an error in it can name its flag."""

from fflang.base.diagnostics import Source


class FlagText(str):
    """The value of a flag."""


def source_of(text: str, flag: str, argument: str) -> Source:
    """`argument` is what gives the same text in Python."""
    return Source(flag if isinstance(text, FlagText) else argument, text)
