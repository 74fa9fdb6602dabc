"""Reads a model's text and data, once, and poses it under any method."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeGuard

from attrs import evolve

from fflang.analysis.given import with_given
from fflang.analysis.names import check_names, method_bindings
from fflang.base.codes import METHOD_DEPENDENT
from fflang.base.diagnostics import Errors, ModelError, Source
from fflang.base.limits import Limits
from fflang.data.files import TableFiles
from fflang.data.snapshots import snapshot
from fflang.expansion.changed import ChangedElements, check_change
from fflang.expansion.clauses import read_method, stated_word
from fflang.expansion.constants import no_value
from fflang.expansion.environment import Environment
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.expand import expand
from fflang.expansion.naming import with_one_objective
from fflang.expansion.program import FuzzyProgram
from fflang.expansion.reuse import reusable
from fflang.methods.method import Method
from fflang.methods.presets import option_forms, pose, product_of
from fflang.syntax import tree
from fflang.syntax.parser import parse_method, parse_model
from fflang.syntax.tokens import normal_name

Expanded = tuple[FuzzyProgram, Environment]


class Loaded:
    """A checked model with its data. Errors that another method may avoid wait until one is chosen.

    If it `waits_for_data`, so do the errors of sets and parameters that have no value yet.
    """

    def __init__(
        self,
        source: Source,
        data: Mapping[str, object],
        method: str | None,
        files: TableFiles,
        limits: Limits,
        path: Path | None,
        objective: str | None = None,
        waits_for_data: bool = False,
    ) -> None:
        self._source, self._method, self._objective = source, method, objective
        self.limits, self._files, self._path, self._waits_for_data = limits, files, path, waits_for_data
        self._read(_as_given(data), {})

    def _read(self, data: Mapping[str, object], changed: ChangedElements) -> None:
        self._data, self._changed = data, changed
        errors = Errors()
        module = parse_model(self._source, self.limits, errors)
        if self._method is not None:
            module = _with_method(module, parse_method(self._method, self.limits))
        self._given = {name: value for name, value in data.items() if not isinstance(value, str)}
        self.checked = check_names(with_given(module, data, self.limits, errors), option_forms(), errors)
        self._expanded: dict[str, Expanded] = {}
        self._own: Method | None = None
        try:
            self._own = self._posed(self.method_node(None), {}, errors)
        except ModelError as problem:
            awaited = [no_value(node).diagnostics[0] for node in self.lacking if self._waits_for_data]
            pressing = [found for found in problem.diagnostics if found not in awaited]
            if any(found.code not in METHOD_DEPENDENT for found in pressing):
                raise ModelError(pressing) from None

    def with_data(self, data: Mapping[str, object]) -> "Loaded":
        other, data = copy.copy(self), _as_given(data)
        other._read({**self._data, **data}, {name: old for name, old in self._changed.items() if name not in data})
        return other

    def with_elements(self, data: Mapping[str, object]) -> "Loaded":
        other, changed, environment = copy.copy(self), dict(self._changed), self.environment_so_far
        for name, value in _as_given(data).items():
            check_change(environment, name, value)
            changed[name] = (*changed.get(name, ()), value)
        other._read(self._data, changed)
        return other

    @property
    def lacking(self) -> list[tree.Declaration]:
        """The sets and parameters that neither the model nor the caller has given a value."""
        stated = (node for node in self.checked.constants if is_open(node) and not node.default)
        return [node for node in stated if node.name not in self._data]

    def __getstate__(self) -> dict[str, Any]:
        """Another process gets the tree and the tables, and expands them itself."""
        return {**self.__dict__, "_expanded": {}, "_own": None}

    @property
    def inputs(self) -> frozenset[Path]:
        return frozenset([*self._files.opened, *([self._path] if self._path else [])])

    @property
    def environment(self) -> Environment:
        """The values of the sets and parameters, under the model's own product."""
        return self.environment_under(self.checked.method)

    def environment_under(self, node: tree.MethodChoice | None) -> Environment:
        errors = Errors()
        environment = self._expand(node, {}, errors)[1]
        errors.raise_any()
        return environment

    @property
    def environment_so_far(self) -> Environment:
        """Like `environment`, but what has no value is only noted in its `failures`."""
        return self._expand(self.checked.method, {}, Errors(patient=True))[1]

    @property
    def program(self) -> FuzzyProgram:
        """Under the model's own product, even where its method does not fit it."""
        errors = Errors()
        program = self._expand(self.checked.method, {}, errors)[0]
        errors.raise_any()
        return program

    def method_node(self, text: str | None) -> tree.MethodChoice | None:
        return self.checked.method if text is None else parse_method(text, self.limits)

    def posed(self, node: tree.MethodChoice | None, changes: Mapping[str, object] | None = None) -> Method:
        """The model under a method. `changes` gives some parameters other values, for this call alone."""
        if self._own and not changes and node is self.method_node(None):
            return self._own.afresh()
        return self._posed(node, changes or {}, Errors())

    def _expand(self, node: tree.MethodChoice | None, changes: Mapping[str, object], errors: Errors) -> Expanded:
        product = product_under(node)
        expanded = None if changes else self._expanded.get(product)
        if expanded is None:
            given = {**self._given, **changes}
            reused = reusable(*self._expand(node, {}, Errors(patient=True)), self._given, changes) if changes else None
            expanded = expand(self.checked, product, self._files, given, self.limits, errors, self._changed, reused)
            if not changes and not errors.found:
                self._expanded[product] = expanded
        return expanded

    def _posed(self, node: tree.MethodChoice | None, changes: Mapping[str, object], errors: Errors) -> Method:
        program, environment = self._expand(node, changes, errors)
        if self._objective is not None and not errors.found:
            program = with_one_objective(program, self._objective)
        if node is None:
            return pose(program, None, errors)
        evaluator = Evaluator(environment, method_bindings(self.checked, node, option_forms(), errors))
        return pose(program, read_method(node, option_forms(), evaluator, errors), errors)


def product_under(method: tree.MethodChoice | None) -> str:
    return product_of(method.name.name.lower(), stated_word(method, "product")) if method else product_of()


def _with_method(module: tree.Module, method: tree.MethodChoice) -> tree.Module:
    """It replaces the model's own. Of two there, one stays, to be reported."""
    own = next((node for node in module.statements if isinstance(node, tree.MethodChoice)), None)
    return evolve(module, statements=(method, *(node for node in module.statements if node is not own)))


def is_open(node: tree.Node) -> TypeGuard[tree.Declaration]:
    """Whether it declares a set or parameter, and leaves its value to the caller."""
    return isinstance(node, tree.SetDeclaration | tree.ParamDeclaration) and node.value is None


def _as_given(data: Mapping[str, object]) -> dict[str, object]:
    return {normal_name(str(name)): snapshot(value) for name, value in data.items()}
