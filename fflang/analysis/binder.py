"""The one pass that ties each name to its declaration, its index or a built-in word. It needs no data."""

from collections.abc import Mapping
from enum import Enum, auto

from fflang.analysis.bindings import (
    DEFAULT_SHAPE,
    Bindings,
    BoundIndex,
    BuiltIn,
    Definition,
    Meaning,
    Unresolved,
    WordClass,
)
from fflang.analysis.misnamed import selects, shape_as_variable, unknown_function, unknown_name, unknown_shape
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Errors, ModelError, diagnostic, error
from fflang.fuzzy.functions import FUNCTIONS, SET, Role
from fflang.syntax import tree

_INFINITY_WORDS = frozenset(["inf", "infinity"])
Scope = Mapping[str, BoundIndex]


class Position(Enum):
    """Where a name stands. Only a `TERM` can declare a variable by using it."""

    CONSTANT = auto()
    TERM = auto()
    SET = auto()


class Binder:
    """Shapes have their own names: a set and a shape may both be called S."""

    def __init__(
        self,
        declared: Mapping[str, tree.Declaration],
        shapes: Mapping[str, tree.Declaration],
        objectives: Mapping[str, tree.Objective],
        broken: Mapping[str, ModelError],
        errors: Errors,
    ) -> None:
        self._declared, self._shapes, self._objectives, self._broken = declared, shapes, objectives, broken
        self._infers_variables = not any(isinstance(node, tree.VarDeclaration) for node in declared.values())
        self._errors = errors
        self._held: dict[str, bool] = {}
        self._statement: tree.Node | None = None
        self._needs: set[Definition] = set()
        self.bindings = Bindings()
        self.inferred: dict[str, tree.VarDeclaration] = {}
        self.warnings: list[Diagnostic] = []

    def start(self, statement: tree.Node, indexing: tree.Braces | None) -> Scope:
        """All that is bound from here on counts as a need of `statement`."""
        self._statement, self._needs = statement, self.bindings.needs.setdefault(statement, set())
        return self._indexing(indexing, {}) if indexing else {}

    def tie(self, node: tree.Node, meaning: Meaning) -> None:
        self.bindings.meanings[node] = meaning

    def refuse(self, node: tree.Node, problem: ModelError) -> None:
        self.tie(node, Unresolved(problem))
        self._errors.add(problem)

    def visit(self, node: tree.Node, scope: Scope, position: Position = Position.CONSTANT) -> None:
        match node:
            case tree.Name():
                self._name(node, scope, position)
            case tree.Joined():
                for item in node.items:
                    self.visit(item, scope, position)
            case tree.Number():
                pass
            case tree.Group() | tree.Table():
                if node.shape:
                    self.bindings.suffixes.add(node.shape)
                    self.shape(node.shape)
                for child in node.children():
                    if not isinstance(child, tree.Number):
                        self.visit(child, scope)
            case tree.Iterated():
                inner = position if position is Position.TERM else Position.CONSTANT
                self.visit(node.body, self._indexing(node.indexing, scope), inner)
            case tree.Choice():
                for condition, branch in node.cases:
                    self.visit(condition, scope)
                    self.visit(branch, scope, position)
                self.visit(node.otherwise, scope, position)
            case tree.Call():
                self._call(node, scope, position)
            case tree.Braces() if node.is_indexing:
                self._indexing(node, scope)
            case tree.Operation():
                for at, item in enumerate(node.items):
                    is_set = node.operator in tree.SET_OPERATORS or (node.operator == "in" and at)
                    operand = position if node.operator in tree.ARITHMETIC else Position.CONSTANT
                    self.visit(item, scope, Position.SET if is_set else operand)
            case _:
                for child in node.children():
                    self.visit(child, scope)

    def shape(self, node: tree.Name) -> None:
        if declaration := self._shapes.get(node.name):
            self._use(node, declaration)
        elif node.name in self._broken:
            self.refuse(node, self._broken[node.name])
        elif node.name == DEFAULT_SHAPE:
            self.tie(node, BuiltIn(WordClass.SHAPE, DEFAULT_SHAPE))
        else:
            self.refuse(node, unknown_shape(node, [DEFAULT_SHAPE, *self._shapes]))

    def _use(self, node: tree.Name, definition: Definition) -> None:
        self.bindings.meanings[node] = definition
        self._needs.add(definition)

    def _indexing(self, node: tree.Braces, outer: Scope) -> Scope:
        scope = dict(outer)
        for item in node.items:
            pattern, members = tree.binder(item)
            self.visit(members, scope, Position.SET)
            bare = [part.name for part in pattern if isinstance(part, tree.Name) and not part.subscripts]
            if bare and len(bare) == len(pattern) and set(bare) <= (scope if len(bare) == 1 else outer).keys():
                self.warnings.append(selects(item, bare))
            for part in pattern:
                if not isinstance(part, tree.Name) or part.subscripts or part.name in scope:
                    self.visit(part, scope)
                    continue
                scope[part.name] = BoundIndex(part)
                self.tie(part, scope[part.name])
                hidden = self._declared.get(part.name)
                if len(pattern) > 1 and isinstance(hidden, tree.ParamDeclaration) and not hidden.indexing:
                    hint = f"give the index another name; to select by {part.name}, add a condition with ="
                    message = f"{part.name} is both an index here and a parameter"
                    self._errors.add(error(Code.DUPLICATE, part.span, message, hint))
        if node.condition:
            self.visit(node.condition, scope)
        return scope

    def _call(self, node: tree.Call, scope: Scope, position: Position) -> None:
        function = FUNCTIONS.get(node.name.lower())
        if function is None or not function.takes(len(node.items)) or node.name.lower() in tree.ARITHMETIC:
            self.refuse(node, self._broken.get(node.name) or unknown_function(node, self._declared.get(node.name)))
        else:
            self.tie(node, BuiltIn(WordClass.FUNCTION, function.name))
        for at, item in enumerate(node.items):
            if function and function.parameters[at : at + 1] == (SET,):
                self.visit(item, scope, Position.SET)
            elif function and function.role in (Role.COUNT, Role.MEMBER):
                self.visit(item, scope)
            else:
                is_operand = not function or not at or function.takes_fuzzy(at)
                self.visit(item, scope, position if is_operand and position is Position.TERM else Position.CONSTANT)

    def _name(self, node: tree.Name, scope: Scope, position: Position) -> None:
        name, declaration = node.name, self._declared.get(node.name)
        may_declare = self._infers_variables and position is Position.TERM
        is_infinity = name.lower() in _INFINITY_WORDS and not node.subscripts
        names_a_set = isinstance(declaration, tree.SetDeclaration) and position is Position.SET  # no index is a set
        if name in scope and not node.subscripts and not names_a_set:
            self.tie(node, scope[name])
        elif declaration:
            self._use(node, declaration)
        elif name in self._objectives and self._stands_for_objective(node):
            self._use(node, self._objectives[name])
        elif is_infinity and (not may_declare or isinstance(self._statement, tree.LetDeclaration)):
            self.tie(node, BuiltIn(WordClass.INFINITY, "inf"))
        elif name in self._broken:
            self.refuse(node, self._broken[name])
        elif may_declare and (name == DEFAULT_SHAPE or name in self._shapes):
            self.refuse(node, shape_as_variable(node))
        elif name in self.inferred and not node.subscripts:
            self._use(node, self.inferred[name])
        elif may_declare and not node.subscripts:
            self._use(node, self._infer(node, is_infinity))
        else:
            self.refuse(node, unknown_name(node, [*self._declared, *self.inferred], scope))
        for subscript in node.subscripts:
            self.visit(subscript, scope)

    def _infer(self, node: tree.Name, is_infinity: bool) -> tree.VarDeclaration:
        name = node.name
        if is_infinity:
            message, hint = f"{name} is a variable here", "for no limit, write ∞, or declare the variables with var"
            self.warnings.append(diagnostic(Code.SUSPECT, node.span, message, hint))
        elif name in self._objectives and not self._holds_own_name(name):
            message = f"{name} is a variable of its own here, not the objective of that name"
            hint = f"to mean the objective, write {name} = in place of {name}: there; else rename one of the two"
            self.warnings.append(diagnostic(Code.SUSPECT, node.span, message, hint))
        self.inferred[name] = tree.VarDeclaration(node.span, name)
        return self.inferred[name]

    def _stands_for_objective(self, node: tree.Name) -> bool:
        objective = self._objectives[node.name]
        if not isinstance(self._statement, tree.Statement | tree.LetDeclaration) or self._holds_own_name(node.name):
            return False
        return objective.is_equation or objective.indexing is not None or not self._infers_variables

    def _holds_own_name(self, name: str) -> bool:
        """Whether the objective of that name uses it, other than as an index."""
        if name not in self._held:
            objective = self._objectives[name]
            stand_in = tree.VarDeclaration(objective.span, name)
            trial = Binder({**self._declared, name: stand_in}, self._shapes, {}, self._broken, Errors(patient=True))
            trial._infers_variables = True
            trial.visit(objective.items[0], trial.start(objective, objective.indexing), Position.TERM)
            self._held[name] = stand_in in trial.bindings.needs[objective]
        return self._held[name]
