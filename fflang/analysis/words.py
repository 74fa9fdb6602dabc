"""Binds the places where a built-in word is expected, and so beats a declared name: methods, `by` and side shapes."""

from collections.abc import Collection, Mapping

from fflang.analysis.binder import Binder, Scope
from fflang.analysis.bindings import BuiltIn, WordClass
from fflang.analysis.options import OptionForm, Sort
from fflang.base.codes import Code
from fflang.base.diagnostics import error, not_one_of
from fflang.fuzzy.comparisons import COMPARISONS
from fflang.fuzzy.measures import MEASURES
from fflang.syntax import tree


def spelled(node: tree.Node) -> str:
    """The node as a built-in word, which ignores case and takes no subscripts."""
    if isinstance(node, tree.Call) or (isinstance(node, tree.Name) and not node.subscripts):
        return node.name.lower()
    return ""


def option_items(node: tree.Node) -> tuple[tree.Node, ...]:
    """One value may stand for a list of one."""
    return node.items if isinstance(node, tree.Row) else (node,)


def _word(binder: Binder, node: tree.Node, scope: Scope, sort: WordClass, known: Collection[str], what: str) -> None:
    takes_arguments = sort in (WordClass.MEASURE, WordClass.COMPARISON)
    if spelled(node) in known and (takes_arguments or isinstance(node, tree.Name)):
        binder.tie(node, BuiltIn(sort, spelled(node)))
        for argument in node.children():
            binder.visit(argument, scope)
    else:
        binder.refuse(node, not_one_of(node.span, what, known))


def bind_comparison(binder: Binder, node: tree.Node, scope: Scope) -> None:
    _word(binder, node, scope, WordClass.COMPARISON, COMPARISONS, "a comparison")


def _holds_measure(node: tree.Node) -> bool:
    if isinstance(node, tree.Joined):
        return any(map(_holds_measure, node.items))
    rule = MEASURES.get(spelled(node))
    return rule is not None and len(node.children()) != len(rule.parameters) + 1  # else it is the function


def measure_factor(node: tree.Product) -> int:
    """Which factor is the measure; the others are its weight."""
    return next((at for at, item in enumerate(node.items) if _holds_measure(item)), len(node.items) - 1)


def bind_measure(binder: Binder, node: tree.Node, scope: Scope) -> None:
    """A named measure, or a linear combination of them."""
    if isinstance(node, tree.Sum):
        for item in node.items:
            bind_measure(binder, item, scope)
    elif isinstance(node, tree.Product):
        held = measure_factor(node)
        if node.inverted[held] or any(map(_holds_measure, node.items[held + 1 :])):
            hint = "combine measures linearly, as in 0.3*lower + 0.7*upper"
            binder.refuse(
                node, error(Code.BAD_OPTION, node.span, f"{node.span.brief} is not linear in the points", hint)
            )
            return
        for at, item in enumerate(node.items):
            if at == held:
                bind_measure(binder, item, scope)
            else:
                binder.visit(item, scope)
    else:
        _word(binder, node, scope, WordClass.MEASURE, MEASURES, "a measure")


def bind_sides(binder: Binder, node: tree.Node) -> None:
    for side in tree.elements(node):
        if spelled(side):
            binder.tie(side, BuiltIn(WordClass.SIDE, spelled(side)))
            for exponent in side.children():
                binder.visit(exponent, {})


def bind_method(binder: Binder, node: tree.MethodChoice, forms: Mapping[str, OptionForm]) -> None:
    binder.start(node, None)
    binder.tie(node.name, BuiltIn(WordClass.METHOD, spelled(node.name)))
    for name, value in zip(node.options, node.items, strict=True):
        _word(binder, name, {}, WordClass.OPTION, forms, "an option")
        if (form := forms.get(spelled(name))) is None:
            continue
        if form.sort is Sort.WORD or spelled(value) in form.words:
            _word(binder, value, {}, WordClass.CHOICE, form.words, f"a value of {spelled(name)}")
        elif form.sort is Sort.COMPARISON:
            bind_comparison(binder, value, {})
        elif form.sort in (Sort.MEASURE, Sort.MEASURES):
            for item in option_items(value) if form.sort is Sort.MEASURES else (value,):
                bind_measure(binder, item, {})
        else:
            binder.visit(value, {})
