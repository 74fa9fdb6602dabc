"""Resolves every name, and declares the variables of a model that has no `var` statement."""

from collections.abc import Iterable
from typing import TypeVar

from fflang.analysis.checked import DEFAULT_SHAPE, CheckedModel, key_of, objective_name, shape_key, unknown_name
from fflang.analysis.lookalikes import lookalike_warnings
from fflang.analysis.order import order_declarations
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, Span, did_you_mean, error
from fflang.syntax import tree

INFINITY_WORDS = frozenset(["inf", "infinity"])
Scope = frozenset[str]
_N = TypeVar("_N", bound=tree.Node)


def check_names(module: tree.Module, errors: Errors) -> CheckedModel:
    def only(kind: type[_N]) -> tuple[_N, ...]:
        return tuple(node for node in module.statements if isinstance(node, kind))

    objectives, constraints, methods = only(tree.Objective), only(tree.Constraint), only(tree.Method)
    if not objectives and not errors.found:
        where = constraints[0].span if constraints else Span(module.source, 0, 0)
        errors.add(error(Code.STRUCTURE, where, "the model has no objective", "add a line such as max 3*x + 2*y"))
    _check_distinct((("the method", method.span) for method in methods), errors)
    _check_distinct(((key_of(d), d.span) for d in only(tree.Declaration)), errors)
    labels = [(objective_name(o, at), (o.name or o).span) for at, o in enumerate(objectives)]
    _check_distinct(labels, errors)
    _check_distinct(((c.name.name, c.name.span) for c in constraints if c.name), errors)

    resolver = _Resolver(only(tree.Declaration), module.unsure, errors)
    uses = {key: resolver.declaration(declaration) for key, declaration in resolver.declared.items()}
    for statement in sorted((*objectives, *constraints), key=lambda node: node.span.start):
        resolver.statement(statement)
    declared = resolver.declared
    constants = {key: d for key, d in declared.items() if not isinstance(d, tree.VarDeclaration)}
    return CheckedModel(
        module.source,
        declared,
        tuple(order_declarations(constants, uses, errors)),
        tuple(d for d in declared.values() if isinstance(d, tree.VarDeclaration)),
        objectives,
        constraints,
        methods[0] if methods else None,
        frozenset(resolver.failed),
        tuple(lookalike_warnings(declared, (*objectives, *constraints))),
    )


def _check_distinct(named: Iterable[tuple[str, Span]], errors: Errors) -> None:
    seen: dict[str, Span] = {}
    for name, span in named:
        if (earlier := seen.setdefault(name, span)) != span:
            hint = f"it first stands on line {earlier.line}; rename or remove one of the two"
            errors.add(error(Code.DUPLICATE, span, f"{name} is given twice", hint))


class _Resolver:
    def __init__(self, declarations: tuple[tree.Declaration, ...], unsure: Scope, errors: Errors) -> None:
        self.declared: dict[str, tree.Declaration] = {}
        for declaration in declarations:
            self.declared.setdefault(key_of(declaration), declaration)
        self.infers_variables = not any(isinstance(d, tree.VarDeclaration) for d in declarations)
        self.unsure = unsure
        self.failed = set(unsure)
        self.errors = errors
        self.used: set[str] = set()

    def declaration(self, node: tree.Declaration) -> set[str]:
        """The keys of the declarations that `node` uses."""
        self.used = set()
        scope = self.indexing(node.indexing, Scope())
        if isinstance(node, tree.ShapeDeclaration):
            parts = [part for side in tree.elements(node.value or node) for part in side.children()]
        elif isinstance(node, tree.VarDeclaration):
            parts, scope = list(node.within), scope | INFINITY_WORDS
            self.shape(node.shape)
        else:
            parts = [part for part in (node.value, node.default) if part]
        for part in parts:
            self.visit(part, scope)
        return set(self.used)

    def statement(self, node: tree.Statement) -> None:
        scope = self.indexing(node.indexing, Scope())
        for item in node.items:
            self.visit(item, scope, self.infers_variables)
        for clause in (node.tolerance, node.goal, node.weight):
            if clause:
                self.visit(clause, scope)

    def indexing(self, node: tree.Braces | None, scope: Scope) -> Scope:
        if node is None:
            return scope
        for item in node.items:
            pattern, members = tree.binder(item)
            self.visit(members, scope)
            for part in pattern:
                if not isinstance(part, tree.Name) or part.subscripts:
                    self.visit(part, scope)
                elif part.name not in scope:
                    if len(pattern) > 1 and self.is_scalar_parameter(part.name):
                        hint = f"give the index another name; to select by {part.name}, add a condition with ="
                        message = f"{part.name} is both an index here and a parameter"
                        self.errors.add(error(Code.DUPLICATE, part.span, message, hint))
                    scope |= {part.name}
        if node.condition:
            self.visit(node.condition, scope)
        return scope

    def is_scalar_parameter(self, name: str) -> bool:
        declaration = self.declared.get(name)
        return isinstance(declaration, tree.ParamDeclaration) and declaration.indexing is None

    def visit(self, node: tree.Node, scope: Scope, may_declare: bool = False) -> None:
        if isinstance(node, tree.Name):
            self.name(node, scope, may_declare)
        elif isinstance(node, tree.Group | tree.Table):
            self.shape(node.shape)
        if isinstance(node, tree.Total):
            self.visit(node.body, self.indexing(node.indexing, scope), may_declare)
        elif isinstance(node, tree.Braces) and node.is_indexing:
            self.indexing(node, scope)
        else:
            for child in node.children():
                if not isinstance(child, tree.Number):
                    self.visit(child, scope, may_declare and isinstance(node, tree.Chain | tree.Choice))

    def name(self, node: tree.Name, scope: Scope, may_declare: bool) -> None:
        name = node.name
        if name in self.declared and (name not in scope or name in INFINITY_WORDS):
            self.used.add(name)
        elif name in scope or name in self.unsure:
            return
        elif may_declare and (name == DEFAULT_SHAPE or shape_key(name) in self.declared):
            self.failed.add(name)
            hint = f"put an underscore before a shape, as in (2, 1, 3)_{name}"
            self.errors.add(error(Code.WRONG_USE, node.span, f"{name} is a shape, not a variable", hint))
        elif may_declare and not node.subscripts:
            self.declared[name] = tree.VarDeclaration(node.span, name)
        else:
            self.failed.add(name)
            self.errors.add(unknown_name(node, [*self.declared, *sorted(scope)]))

    def shape(self, node: tree.Name | None) -> None:
        if node is None or node.name in self.unsure:
            return
        self.used.add(shape_key(node.name))
        if node.name != DEFAULT_SHAPE and shape_key(node.name) not in self.declared:
            shapes = [d.name for d in self.declared.values() if isinstance(d, tree.ShapeDeclaration)]
            declare = f"declare it, as in shape {node.name} = (power(2), linear)"
            hint = did_you_mean(node.name, [DEFAULT_SHAPE, *shapes], declare)
            self.errors.add(error(Code.UNKNOWN_NAME, node.span, f"the shape {node.name} is not declared", hint))
