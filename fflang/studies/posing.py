"""What studies ask of a loaded model."""

import copy
from collections.abc import Iterable, Sequence

from attrs import evolve

from fflang.base.codes import METHOD_DEPENDENT, Code
from fflang.base.diagnostics import Diagnostic, ModelError, error
from fflang.data.members import Member
from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.methods.options import SHARED_OPTIONS, option_text
from fflang.methods.presets import DEFAULT_METHOD, PRESETS
from fflang.results.study import Origin
from fflang.syntax import tree

Methods = dict[str, tree.MethodChoice | None]


def origin_of(loaded: Loaded) -> Origin:
    return Origin(loaded.checked.source, loaded.inputs)


def method_name(node: tree.MethodChoice | None) -> str:
    return node.name.name.lower() if node else DEFAULT_METHOD


def method_text(node: tree.MethodChoice | None) -> str:
    """As it is written, on one line."""
    if node is None:
        return DEFAULT_METHOD
    options = (f"{name.name} = {value.span.text}" for name, value in zip(node.options, node.items, strict=True))
    return " ".join(f"{node.name.name}({', '.join(options)})".removesuffix("()").split())


def named_methods(loaded: Loaded, texts: Iterable[str]) -> Methods:
    given = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    for text in given:
        if not isinstance(text, str):
            raise error(Code.BAD_REQUEST, None, f"{text!r} is not a method", 'give texts, as in ["ranking", "glr"]')
    return {text: loaded.method_node(text) for text in given}


def pose_each(loaded: Loaded, methods: Methods) -> tuple[dict[str, Method], dict[str, Sequence[Diagnostic]]]:
    """The methods that apply, and the errors of the others. A mistake in a method's text is raised."""
    posed, misfits = dict[str, Method](), dict[str, Sequence[Diagnostic]]()
    for label, node in methods.items():
        try:
            posed[label] = loaded.posed(node)
        except ModelError as problem:
            if any(found.code not in METHOD_DEPENDENT for found in problem.diagnostics):
                raise
            misfits[label] = problem.diagnostics
    return posed, misfits


def with_objective(loaded: Loaded, name: str) -> Loaded:
    other = copy.copy(loaded)
    other._objective, other._expanded = name, loaded._expanded
    return other


def with_any_objectives(loaded: Loaded, node: tree.MethodChoice | None) -> Method:
    """The model under a method's product, comparison and other shared options, whatever its objectives are."""
    if node is not loaded.method_node(None):
        pose_each(loaded, {method_text(node): node})  # a mistake in its name or its own options must not pass
    shared = [
        (name, value)
        for name, value in (zip(node.options, node.items, strict=True) if node else ())
        if name.name.lower() in SHARED_OPTIONS
    ]
    open_names = SHARED_OPTIONS.keys() - {name.name.lower() for name, _ in shared}
    preset = PRESETS[method_name(node)].options
    texts = [f"{name} = {option_text(value)}" for name, value in preset.items() if name in open_names]
    kind = "compromise" if method_name(node) == "compromise" else "maxmin"  # so that weights are in place
    base = loaded.method_node(f"{kind}({', '.join(texts)})" if texts else kind)
    assert base is not None
    options, items = (*base.options, *(name for name, _ in shared)), (*base.items, *(value for _, value in shared))
    return loaded.posed(evolve(base, span=node.span if node else base.span, options=options, items=items))


def members_of(loaded: Loaded, name: str) -> list[Member] | None:
    """None unless it is a set of single members."""
    environment = loaded.environment
    found = environment.sets.get(name)
    if found is None or len(found.columns) != 1:
        return None
    return [environment.vocabulary.member(code) for code in found.columns[0].tolist()]
