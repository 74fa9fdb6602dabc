"""A method that is defined here alone, and that every command can then use."""

import pytest
from outside import optimum

import fflang
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, ProgramBuilder, Rows
from fflang.fuzzy.measures import measure
from fflang.methods.method import Details, Method, Preset
from fflang.methods.options import share
from fflang.methods.presets import PRESETS
from fflang.methods.stages import Plan, Stage


class Guarded(Method):
    """Maximises the lesser of the objective's lower point and a `share` of its core."""

    OPTIONS = {"share": share(0.5)}  # noqa: RUF012

    def defining_options(self):
        return ["share"]

    def measures(self):
        return measure("lower"), measure("core") * self.options["share"]

    stage_count = 1

    def plan_without_solving(self, assembly):
        builder, aim = ProgramBuilder(assembly.program.catalogue, assembly.program), assembly.targets[0][0]
        least = Linear.of_columns([builder.add_column(aim.owner, "least", -1e6, 1e6)])
        for at, target in enumerate(assembly.targets[0]):
            builder.add_rows(Rows.of(least.minus(target.form), AT_MOST, aim.owner, builder.catalogue.part(f"cap{at}")))
        return Plan(builder.build(), [Stage("the lesser", aim._replace(form=least))])

    def criteria(self, check):
        return [min(super().criteria(check))]

    def details(self, check):
        facts = {"lower point": super().criteria(check)[0].value} if check else {}
        return Details({"guard": facts}, facts)


@pytest.fixture
def model(monkeypatch):
    monkeypatch.setitem(PRESETS, "guarded", Preset(Guarded))
    return fflang.loads(
        "method guarded(share = 0.25)\nvar x, y: crisp\nmax (0,8,9)*x + (2,2,3)*y\ns.t.\nroom: x + y <= 7"
    )


def test_it_solves(model):
    solution = model.solve()
    assert (solution.verified, solution.proved) == (True, True)
    assert [*solution.criteria, float(solution["x"]), solution.constraints["room"].price] == pytest.approx(
        [8, 3, 8 / 7]
    )
    assert solution.method == "guarded(product = vertex, compare = points, share = 0.25)"
    assert solution.to_dict()["guard"] == {"lower point": pytest.approx(8)}
    assert "lower point" in str(solution) and "lower point" in solution.to_html()


def test_it_verifies(model):
    assert model.verify({"x": 3, "y": 4}).status == "optimal"
    verdict = model.verify({"x": 0, "y": 7})
    assert (verdict.status, verdict.criteria, verdict.shortfall) == ("feasible", [3.5], pytest.approx(4.5))


def test_it_is_compared_explained_and_exported(model, tmp_path):
    assert model.compare()["guarded"].solution.criteria == pytest.approx([11.2])
    assert "max the lesser" in model.explain().to_text()
    model.compile().write(tmp_path / "model.lp")
    assert optimum(tmp_path / "model.lp", "highs") == pytest.approx(8)


def test_its_option_is_checked_and_is_its_own(model):
    for method, words in (("guarded(share = 2)", "[0, 1]"), ("ranking(share = 0.5)", "belongs to guarded")):
        with pytest.raises(fflang.ModelError, match=words.replace("[", r"\[")):
            model.solve(method)
