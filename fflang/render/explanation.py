"""The facts of `explain`, as text for a terminal."""

from collections.abc import Callable, Sequence

from fflang.base.diagnostics import listed
from fflang.base.wording import figure, table
from fflang.render.facts import Fact
from fflang.render.terminal import paragraphs

_MOST_LINES = 60


def explanation_text(facts: Fact, note: str) -> str:
    program = facts["program"]
    size = f"Crisp program: {program['column_count']:,} columns, {program['row_count']:,} rows"
    blocks = [[f"method {facts['method']}"], ["Variables", *_limited(facts["variables"], _variable_rows)]]
    if facts["products"]:
        blocks.append(["Products with a fuzzy coefficient", *_limited(facts["products"], _product_rows)])
    if facts["functions"]:
        blocks.append(["Functions", *_limited(facts["functions"], _function_rows)])
    if program["summarised"]:
        blocks.append([size, *_limited(program["declarations"], _declaration_rows)])
    heading = "The first rows of each declaration" if program["summarised"] else size
    blocks += [[heading, *table(_program_rows(program), "  ")], _column_lines(program), [note] if note else []]
    return paragraphs(blocks)


def _limited(facts: Sequence[Fact], rows_of: Callable[[Fact], list[list[str]]]) -> list[str]:
    lines = table([row for fact in facts[:_MOST_LINES] for row in rows_of(fact)], "  ")
    if len(facts) > _MOST_LINES:
        lines.append(f"  and {len(facts) - _MOST_LINES:,} more; --json lists them all")
    return lines


def _function_rows(fact: Fact) -> list[list[str]]:
    return [[f"line {fact['line']}", fact["form"], fact["meaning"]]]


def _variable_rows(fact: Fact) -> list[list[str]]:
    name = fact["name"] + (f" ({fact['size']:,})" if fact["size"] != 1 else "")
    rows = [[name, fact["kind"] + (", integer" if fact["integer"] else ""), fact["kind_reason"]]]
    if fact["shape"]:
        rows.append(["", f"sides {fact['shape']}", fact["shape_reason"]])
    return [*rows, ["", fact["sign"], fact["sign_reason"]]]


def _product_rows(fact: Fact) -> list[list[str]]:
    case = f"coefficient {fact['coefficient']}, operand {fact['operand']}" + (
        ": split by sign" if fact["split"] else ""
    )
    return [[f"line {fact['line']}", fact["text"], case + (f" ({fact['count']:,} terms)" if fact["count"] > 1 else "")]]


def _declaration_rows(fact: Fact) -> list[list[str]]:
    return [[f"line {fact['line']}", fact["name"], f"{fact['columns']:,} columns", f"{fact['rows']:,} rows"]]


def _sum(fact: Fact) -> str:
    terms = [(value, " ".join(names)) for value, *names in (*fact["terms"], *fact.get("products", ()))]
    if fact.get("constant"):
        terms.append((fact["constant"], ""))
    parts = []
    for value, name in terms:
        term = name if abs(value) == 1 and name else f"{figure(abs(value), 9)} {name}".rstrip()
        parts.append(f"{'-' if value < 0 else '+'} {term}")
    more = f" + ... ({fact['more_terms']:,} more)" if fact["more_terms"] else ""
    return (" ".join(parts).removeprefix("+ ") or "0") + more


def _program_rows(program: Fact) -> list[list[str]]:
    rows = [
        [f"line {o['line']}", f"{'then ' if at else ''}{o['sense']} {o['criterion']}", _sum(o)]
        for at, o in enumerate(program["objectives"])
    ]
    return rows + [
        [f"line {row['line']}", row["name"], f"{_sum(row)} {row['relation']} {figure(row['right_side'], 9)}"]
        for row in program["rows"]
    ]


def _column_lines(program: Fact) -> list[str]:
    groups: dict[str, list[str]] = {}
    for column in program["columns"]:
        lower, upper = (
            infinite if end is None else figure(end)
            for end, infinite in ((column["lower"], "-inf"), (column["upper"], "inf"))
        )
        groups.setdefault(f"[{lower}, {upper}]" + (" integer" if column["integer"] else ""), []).append(column["name"])
    rows = [
        [bounds, listed(names, 12) + (", ..." if program["summarised"] else "")] for bounds, names in groups.items()
    ]
    rows += [["one is 0", " or ".join(pair)] for pair in program["pairs"]]
    return ["Columns", *table(rows, "  ")]
