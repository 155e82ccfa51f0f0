"""The controls of lesson 13's lab, by the keyword that each one sets."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets

from ...files.text import spelling
from ..widgets.upload import Upload
from .questions.titles import TITLES
from .words import LABELS

Controls = dict[str, widgets.Widget]

STYLE = {"description_width": "110px"}
NARROW = {"width": "380px", "max_width": "98%"}
ENCODINGS = {
    "UTF-8": "utf-8",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Baltic": "cp1257",
    "Japanese": "cp932",
    "Chinese": "gb18030",
    "Mac": "mac_roman",
}
# The keywords of `read`: where the table is, how to take its cells, and its columns' roles.
READING = ("sheet", "encoding", "separator", "header", "skip_rows")
OPTIONS = ("decimal", "drop_missing", "allow_negative")
LISTS = ("inputs", "outputs", "bad_outputs", "input_prices", "output_prices")
ROLES = (*LISTS, "unit", "period", "group")
# The fields of `Choices` that the reader sets.
SETTINGS = ("method", "rts", "orientation", "n_resamples", "effects")
LAYOUTS = {
    "a column, if any": None,
    "the sheets' names": "sheets",
    "the files' names": "files",
    "the columns' names": "columns",
}
PERIOD = "period"  # the column that is made from those names
# DEA-Solver marks a column's role in its name with (I) or (O), and EMS with {I} or {O}.
ROLE_MARKS = {"inputs": r"\(i\)|\{i\}", "outputs": r"\(o\)|\{o\}"}


def _menu(options: Mapping[str, object], label: str = "") -> widgets.Widget:
    """A menu of values, by the words that stand for them."""
    return widgets.Dropdown(
        options=list(options.items()), description=label, style=STYLE, layout=NARROW
    )


def _list_box(rows: int, label: str = "") -> widgets.Widget:
    return widgets.SelectMultiple(description=label, rows=rows, style=STYLE, layout=NARROW)


def _text_box(**words: str) -> widgets.Widget:
    return widgets.Text(**words, continuous_update=False, style=STYLE, layout=NARROW)


def _checkbox() -> widgets.Widget:
    return widgets.Checkbox(style=STYLE, layout=NARROW)


def controls() -> Controls:
    """New controls. Those that list columns, sheets or units are empty until `offer` fills them."""
    encodings = {f"{script} ({code})": code for script, code in ENCODINGS.items()}
    questions = {question: method for method, question in TITLES.items()}
    by_name = {
        "upload": Upload(),
        "path": _text_box(description="or a file's name"),
        "layout": _menu(LAYOUTS, "Periods are in"),
        "sheets": _list_box(4, "Sheets"),
        "decimal": _menu({"find out": None, "point: 1,250.5": ".", "comma: 1.250,5": ","}),
        "encoding": _menu({"find out": None, **encodings}),
        "separator": _menu({"find out": None, ",": ",", ";": ";", "tab": "\t", "space": " "}),
        "header": _text_box(placeholder="its number, or: none"),
        "skip_rows": _text_box(placeholder="such as 12, 40"),
        "drop_missing": _checkbox(),
        "allow_negative": _checkbox(),
        "inputs": _list_box(10),
        "outputs": _list_box(10),
        "bad_outputs": _list_box(6),
        "input_prices": _list_box(6),
        "output_prices": _list_box(6),
        "effects": _list_box(6),
        "sheet": _menu({}),
        "unit": _menu({}),
        "period": _menu({}),
        "group": _menu({}),
        "method": _menu(questions, "Question"),
        "rts": _menu({"variable": "vrs", "constant": "crs"}),
        "orientation": _menu({"less input": "input", "more output": "output"}),
        "n_resamples": _menu({"200, to explore": 200, "2,000, to report": 2000}),
        "focus": _menu({}, "Look at"),
    }
    for name, label in LABELS.items():
        by_name[name].description = label
    by_name["method"].layout = {"width": "480px", "max_width": "98%"}
    return by_name


def row_numbers(control: widgets.Widget) -> list[int]:
    """The numbers that the reader has typed into a text box."""
    if not re.fullmatch(r"[0-9,; ]*", control.value):
        raise ValueError(f"“{control.description}” takes row numbers, not {control.value!r}.")
    return [int(number) for number in re.findall(r"\d+", control.value)]


def keywords(controls: Controls) -> dict[str, Any]:
    """The keyword arguments of `read` that the controls set. An empty control sets none."""
    values = {name: controls[name].value for name in (*ROLES, *READING, *OPTIONS)}
    for name in LISTS:
        values[name] = list(values[name])
    if controls["layout"].value == "sheets":
        values["sheet"] = list(controls["sheets"].value)
    values["skip_rows"] = row_numbers(controls["skip_rows"])
    has_no_header = controls["header"].value.strip().lower() in ("none", "false")
    header_rows = [] if has_no_header else row_numbers(controls["header"])
    values["header"] = header_rows[0] if header_rows else None

    given = {name: value for name, value in values.items() if value}
    if has_no_header:
        given["header"] = False
    return given


def reset_reading(controls: Controls) -> None:
    """Forget how the last file was read."""
    controls["upload"].value = ()  # so that a corrected file can come again
    for name in ("header", "skip_rows", "path"):
        controls[name].value = ""
    for name in ("decimal", "encoding", "separator"):
        controls[name].index = 0
    for name in ("drop_missing", "allow_negative"):
        controls[name].value = False


def offer(control: widgets.Widget, names: Sequence[str], optional: bool = False) -> None:
    """Give a control new options, and keep its choice where possible.

    An `optional` menu begins with "none".
    """
    before = control.value
    options: list[tuple[str, str | None]] = [(name, name) for name in names]
    if optional:
        options.insert(0, ("none", None))
    control.options = options
    values = [value for _, value in options]
    if isinstance(control, widgets.SelectMultiple):
        control.value = tuple(name for name in before if name in values)
        return
    control.index = None  # or an unchanged index would leave the old value in place
    if values:
        control.index = values.index(before) if before in values else 0


def _choose_marked(controls: Controls, names: Sequence[str]) -> None:
    """Choose the columns that are marked as inputs and outputs, unless the reader has chosen."""
    marked = {
        role: tuple(name for name in names if re.search(mark, spelling(name)))
        for role, mark in ROLE_MARKS.items()
    }
    if not all(marked.values()):  # (I) without (O) may be a Roman numeral
        return
    for role, columns in marked.items():
        if not controls[role].value:
            controls[role].value = columns


def offer_columns(controls: Controls, names: Sequence[str]) -> None:
    """Offer a table's columns for every role."""
    names = list(dict.fromkeys(names))
    for role in (*LISTS, "effects"):
        offer(controls[role], names)
    _choose_marked(controls, names)
    for role in ("unit", "group"):
        offer(controls[role], names, optional=True)
    periods_are_in_names = controls["layout"].value is not None
    if periods_are_in_names and PERIOD not in names:
        names.append(PERIOD)
    offer(controls["period"], names, optional=True)
    if periods_are_in_names:
        controls["period"].value = PERIOD


def set_visible(control: widgets.Widget, visible: bool) -> None:
    # Controls may share a layout, so each gets its own.
    control.layout = {
        "width": control.layout.width,
        "max_width": control.layout.max_width,
        "display": None if visible else "none",
    }


def lay_out(parts: dict[str, widgets.Widget]) -> widgets.Widget:
    """Arrange the controls, and the lab's buttons and panels, under the four steps' headings."""

    def row(*names: str) -> widgets.Widget:
        return widgets.HBox([parts[name] for name in names], layout={"flex_flow": "row wrap"})

    def heading(title: str, words: str = "") -> widgets.Widget:
        return widgets.HTML(f'<h4 style="margin: 14px 0 0">{title}</h4>{words}')

    def folded(title: str, *names: str) -> widgets.Widget:
        fold = widgets.Accordion([row(*names)], selected_index=None)
        fold.set_title(0, title)  # ipywidgets 7 takes no titles=, and would open the fold
        return fold

    children = [
        heading("1. Ask your question"),
        parts["method"],
        heading(
            "2. Choose a file",
            "CSV, xlsx, xls, ods or Stata, of up to 50 MB. "
            "For a panel, you may upload a file for each year, all at once.",
        ),
        row("upload", "example", "rice", "path"),
        row("layout", "sheet", "sheets"),
        folded(
            "Reading options, if a message asks for one",
            "encoding",
            "separator",
            "header",
            "skip_rows",
            *OPTIONS,
        ),
        parts["file"],
        heading("3. Choose the columns", "Hold Ctrl, or ⌘ on a Mac, to choose several."),
        row("inputs", "outputs", "unit", "period", "group", "effects"),
        folded("Bad outputs and prices", "bad_outputs", "input_prices", "output_prices"),
        parts["checkup"],
        heading("4. Get the answer"),
        row("rts", "orientation", "n_resamples", "run"),
        *(parts[name] for name in ("result", "image", "focus", "advice", "tables", "more")),
        row("write"),
        parts["report"],
    ]
    return widgets.VBox(children, layout={"max_width": "830px"}).add_class("dea-workbench")
