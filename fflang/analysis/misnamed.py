"""What to say of a name that means nothing where it stands, or not what it seems to."""

from collections.abc import Collection, Sequence

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, diagnostic, did_you_mean, error
from fflang.fuzzy.functions import FUNCTIONS, OPERATORS
from fflang.syntax import tree

_CALLABLE = [name for name in FUNCTIONS if name not in OPERATORS]
_OTHER_SPELLINGS = {
    "ln": "write log(x)",
    "pow": "write a^b",
    "power": "write a^b",
    "mod": "write a mod b",
    "div": "write a div b",
    "len": "write card(S)",
    "count": "write card(S), or card({i in S: ...})",
    "sum": "write sum{i in S} x[i]",
    "prod": "write prod{i in S} p[i]",
    "trunc": "write floor(x) or ceil(x)",
    "tan": "write sin(x)/cos(x)",
    "atan": "write atan2(x, 1)",
}


def unknown_name(node: tree.Name, declared: Collection[str], indices: Collection[str]) -> ModelError:
    name = node.name
    if name in indices:
        hint = f"declare a parameter {name} with indices, or leave out the subscript"
        return error(
            Code.UNKNOWN_NAME, node.span, f"{name} is not declared, and the index {name} takes no subscript", hint
        )
    if name.lower() in OPERATORS:
        hint = f"before a minus, {name} is read as a name; put brackets around what follows, as in 7 {name} (-3)"
    elif name.lower() in _CALLABLE:
        hint = f"the function is written {FUNCTIONS[name.lower()].form}; else declare it with var, param or set"
    else:
        hint = "declare it with var, param or set"
    hint = did_you_mean(name, [known for known in (*declared, *indices) if known != name], hint)
    return error(Code.UNKNOWN_NAME, node.span, f"{name} is not declared", hint)


def unknown_function(node: tree.Call, declared: tree.Declaration | None) -> ModelError:
    name = node.name
    if name.lower() in _CALLABLE:
        message = f"{name} cannot take {len(node.items)} argument(s)"
        return error(Code.WRONG_USE, node.span, message, f"write {FUNCTIONS[name.lower()].form}")
    hint = "to multiply, put * before the bracket; subscripts go in square brackets"
    if not declared:
        hint = _OTHER_SPELLINGS.get(name.lower()) or did_you_mean(name, _CALLABLE, hint)
    return error(Code.WRONG_USE, node.span, f"{name} is not a function", hint)


def unknown_shape(node: tree.Name, shapes: Collection[str]) -> ModelError:
    hint = did_you_mean(node.name, shapes, f"declare it, as in shape {node.name} = (power(2), linear)")
    return error(Code.UNKNOWN_NAME, node.span, f"the shape {node.name} is not declared", hint)


def shape_as_variable(node: tree.Name) -> ModelError:
    hint = f"put an underscore before a shape, as in (2, 1, 3)_{node.name}"
    return error(Code.WRONG_USE, node.span, f"{node.name} is a shape, not a variable", hint)


def selects(item: tree.Node, names: Sequence[str]) -> Diagnostic:
    message = f"{item.span.brief} selects one member, since {' and '.join(names)} already has a value here"
    if len(names) > 1:
        message = message.replace("already has a value", "already have values")
    return diagnostic(Code.SUSPECT, item.span, message, "to run over the whole set, give the index another name")
