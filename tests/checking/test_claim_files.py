"""A claim that can be read in two ways is refused."""

import pytest

import fflang


@pytest.mark.parametrize("claim", [b'{"x": 1, "x": 0}', b'{"variables": {"x": 1, "x": 0}}', b"x = 1\nx = 0"])
def test_a_variable_that_is_given_twice(claim):
    with pytest.raises(fflang.ModelError, match="x is given twice"):
        fflang.loads("max x\ns.t.\nx <= 1").verify(claim)
