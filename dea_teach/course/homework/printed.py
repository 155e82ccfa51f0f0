"""Taking apart what Python, NumPy and pandas print. Other printing may follow it in the text."""

import ast
import re
import warnings
from typing import NamedTuple

STRING = r"""'[^'\n]*'|"[^"\n]*\""""
BRACKET_OR_STRING = re.compile(rf"{STRING}|[][(){{}}]")
OPENING = re.compile(r"""[\w.]*[\[({]|['"]""")
# NumPy parts the items of an array by spaces, where Python needs commas.
ITEM_AND_GAP = re.compile(rf"""({STRING}|[\w.+-]+|[\])])(\s+(?=[-\w'"\[(.]))?""")
ARRAY_TITLE = re.compile(r"\A<\w+Array>\n")
SERIES_FOOTER = re.compile(r"(?:(?:Name|Length|Freq): .*)?dtype: \S+")
# These calls print their content as their first argument.
WRAPPER = re.compile(r"np\.\w+|array|matrix|Decimal|Counter|dict_values|frozenset")
LABEL_WRAPPER = re.compile(r"(?:Multi|Categorical)?Index|dict_keys")


class Table(NamedTuple):
    """The words in each row of a printed Series or DataFrame, parted into labels and values."""

    labels: list[list[str]]
    values: list[list[str]]


def syntax_tree(source: str) -> ast.Module | None:
    """Parse code without running it, or return None if it is not Python."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _cells_of(row: str) -> list[str]:
    return re.split(r" {2,}", row.strip()) if row.strip() else []


def _is_gap(row: str) -> bool:
    """Tell whether the row is the dots that stand for the middle of a long table."""
    return not row.strip(". ")


def _series(lines: list[str]) -> Table | None:
    footers = [place for place, line in enumerate(lines) if SERIES_FOOTER.fullmatch(line)]
    if not footers:
        return None
    body = lines[: footers[0]]
    if body and len(body[0]) < len(body[-1]) and not re.search(r"\d", body[0]):
        body = body[1:]  # the names of the index
    if len({len(row) for row in body}) != 1:
        return None
    rows = [_cells_of(row) for row in body if not _is_gap(row)]
    return Table(labels=[row[:-1] for row in rows], values=[row[-1:] for row in rows])


def _data_frame(lines: list[str]) -> Table | None:
    """Read the rows, which pandas pads to one width, under a header that is blank at the index."""
    if len(lines) < 2:
        return None
    header = lines[0]
    width = len(lines[1])
    has_header = header.startswith("  ") or lines[1].endswith(" ")
    # print() may have put one more space before the header.
    if not has_header or len(header) - width not in (0, 1):
        return None
    header = header[-width:]
    index_width = len(header) - len(header.lstrip())
    rows: list[str] = []
    for line in lines[1:]:
        if len(line) != width:
            break
        if _is_gap(line):
            continue
        if line.endswith(" "):  # the names of the index, so all above was header
            rows = []
        else:
            rows.append(line)
    table = Table(labels=[], values=[])
    for row in rows:
        # A value that is wider than its column's name begins to the left of that name.
        first_value = row.rfind(" ", 0, index_width + 1) + 1
        table.labels.append(_cells_of(row[:first_value]))
        table.values.append(row[first_value:].split())
    return table


def table_in(text: str) -> Table | None:
    """Return the table with which the text begins, if it begins with one."""
    lines = text.split("\n")
    return _series(lines) or _data_frame(lines)


def _content(node: ast.expr, *, labels_allowed: bool) -> object:
    if isinstance(node, ast.List | ast.Set | ast.Tuple):
        items = [_content(item, labels_allowed=labels_allowed) for item in node.elts]
        return tuple(items) if isinstance(node, ast.Tuple) else items
    if isinstance(node, ast.Dict):
        return {
            _content(key, labels_allowed=True): _content(value, labels_allowed=labels_allowed)
            for key, value in zip(node.keys, node.values, strict=True)
            if key is not None
        }
    if isinstance(node, ast.Call) and node.args:
        name = ast.unparse(node.func)
        if WRAPPER.fullmatch(name) or (labels_allowed and LABEL_WRAPPER.fullmatch(name)):
            return _content(node.args[0], labels_allowed=labels_allowed)
    return ast.literal_eval(node)


def _bracketed(text: str) -> str:
    """Return the text up to the end of the line on which its first bracket or quote closes."""
    depth = 0
    for token in BRACKET_OR_STRING.finditer(text):
        if token[0] in ("[", "(", "{"):
            depth += 1
        elif token[0] in ("]", ")", "}"):
            depth -= 1
        if depth == 0:
            return text[: token.end()] + text[token.end() :].partition("\n")[0]
    return text


def collection_in(text: str, *, labels_allowed: bool) -> object:
    """Return the list, tuple, dict or wrapped value with which the text begins, or else None.

    An index holds labels, and is read only where labels are allowed.
    """
    text = ARRAY_TITLE.sub("", text)
    if not OPENING.match(text):
        return None
    source = ITEM_AND_GAP.sub(lambda item: item[1] + ("," if item[2] else ""), _bracketed(text))
    tree = syntax_tree(source)
    if tree is None or len(tree.body) != 1 or not isinstance(tree.body[0], ast.Expr):
        return None
    try:
        return _content(tree.body[0].value, labels_allowed=labels_allowed)
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None
