"""One page to hand in: the data, the answer, what it survives, and how to repeat it."""

from collections.abc import Callable, Sequence
from html import escape
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...base.arrays import NEGLIGIBLE
from ...base.display import shown
from ...base.wording import period_name
from ...plots.theme import Picture
from ..pages import document, figure, paragraphs
from .calls import Choices, Results
from .questions import QUESTIONS
from .questions.question import Answer
from .questions.titles import TITLES
from .size import MOST_ROWS, is_large
from .survival import introduction, survival

SHORT = 20  # rows; a longer table comes after what the answer survives
TOO_FEW = "Too few units"


class Study(NamedTuple):
    """All that the lab knows once it has run."""

    file_name: str
    choices: Choices
    results: Results
    answer: Answer
    code: str


class Notes(NamedTuple):
    """What the lab said along the way."""

    reading: list[str]  # the rows that were left out, and the warnings about the data
    check_up: list[str]
    analysis: list[str]  # the warnings of the question's calls
    cautions: Sequence[str] = ()  # whatever undermines any answer from these data


def _decimals(column: pd.Series) -> int:
    """One number of decimals for a whole column, which gives its largest value four digits."""
    largest = column.abs().max()
    if largest > 1 and (column.dropna() % 1 == 0).all():
        return 0
    for decimals, limit in [(3, 10), (2, 100), (1, 1000)]:
        if largest < limit:
            return decimals
    return 0


def _cell_writer(column: pd.Series, rounded: bool) -> Callable[[float], str]:
    if column.dtype.kind != "f":
        return period_name  # which leaves midnight off a date, and anything else as it is
    if not rounded:
        return "{:.10g}".format
    decimals = _decimals(column)
    negligible = NEGLIGIBLE * column[np.isfinite(column)].abs().max()

    def write(value: float) -> str:
        """A small unit's target keeps two digits, where the column's decimals would print 0."""
        if negligible < abs(value) < 10 ** (1 - decimals):
            return np.format_float_positional(value, precision=2, fractional=False, trim="-")
        return f"{value:z,.{decimals}f}"

    return write


def _cells(column: pd.Series, rounded: bool) -> list[str]:
    """A column's cells as HTML. One that has no value is empty."""
    write = _cell_writer(column, rounded)
    texts = ["" if pd.isna(value) else write(value) for value in column]
    return [f"<td>{escape(text)}</td>" for text in texts]


def table_html(table: pd.DataFrame, most: int | None = None, rounded: bool = True) -> str:
    """All the rows, or the first `most`. The reader's own numbers should not be `rounded`."""
    flat = table.iloc[:most].reset_index(allow_duplicates=True)
    flat.columns = ["" if name == "index" else name for name in flat.columns]
    columns = [_cells(column, rounded) for _, column in flat.items()]
    headings = "".join(f"<th>{escape(str(name))}</th>" for name in flat.columns)
    # This is several times as fast as pandas' to_html, which matters for a large sample.
    rows = "".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    html = (
        f'<div class="wide"><table><thead><tr>{headings}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )
    if most is not None and len(table) > most:
        html += f"<p><small>These are the first {most} of {len(table):,} rows.</small></p>"
    return html


def _tables(tables: dict[str, pd.DataFrame]) -> str:
    return "".join(paragraphs(legend) + table_html(table) for legend, table in tables.items())


def cautions_above(answer: Answer, cautions: Sequence[str]) -> list[str]:
    """The cautions to put above the headline: all but one that the headline itself opens with."""
    if answer.sentence.startswith(TOO_FEW):
        return [caution for caution in cautions if not caution.startswith(TOO_FEW)]
    return list(cautions)


def _check_up(answer: Answer, notes: Notes) -> str:
    """What the check-up found, without saying again what stands above the headline."""
    above = cautions_above(answer, notes.cautions)
    others = [words for words in notes.check_up if words not in above]
    if above:
        return paragraphs("What it found most serious is at the top of this page.", *others)
    return paragraphs(*others)


def _answer(answer: Answer, notes: Notes, main_figures: list[Picture]) -> str:
    """The headline, below whatever undermines it, and then what can be taken in at a glance."""
    short_tables = {legend: table for legend, table in answer.tables.items() if len(table) <= SHORT}
    cautions = cautions_above(answer, notes.cautions)
    html = "".join(f'<p class="caution">{escape(caution)}</p>' for caution in cautions)
    html += f'<p class="answer">{escape(answer.sentence)}</p>'
    html += paragraphs(*answer.remarks, *notes.analysis)
    return html + "".join(map(figure, main_figures)) + _tables(short_tables)


def _details(answer: Answer, further_figures: list[Picture]) -> str:
    long_tables = {legend: table for legend, table in answer.tables.items() if len(table) > SHORT}
    return "".join(map(figure, further_figures)) + _tables(long_tables)


def _survival(study: Study) -> str:
    if is_large(study.results.sample):
        return paragraphs(
            f"This was not tried, because the data have over {MOST_ROWS:,} rows. To try it, change "
            "the returns to scale in the lab, or leave a unit out, and run it again."
        )
    html = paragraphs(introduction(study.choices))
    for variation in survival(study.results, study.answer):
        html += f"<p><b>{escape(variation.title)}.</b> {escape(variation.verdict)}</p>"
        words = " ".join([variation.sentence, *variation.troubles])
        html += f"<blockquote>{escape(words)}</blockquote>"
    return html


def _method(results: Results, warnings: list[str]) -> str:
    method = QUESTIONS[results.choices.method].method(results)
    references = "".join(f"<li>{escape(reference)}</li>" for reference in method.references)
    said = [f"The fit warned: {warning}" for warning in warnings]
    return f"{paragraphs(method.paragraph, *said)}<ul>{references}</ul>"


def _python(code: str) -> str:
    origin = paragraphs(f"This page was made with dea-teach {version('dea-teach')}.")
    return f"{origin}<pre>{escape(code)}</pre>"


def _data(study: Study, notes: list[str]) -> str:
    """The columns that the analysis used, under what there is to say of their reading."""
    sample = study.results.sample
    used = [
        *sample.inputs,
        *sample.outputs,
        *sample.bad_outputs,
        *sample.input_prices,
        *sample.output_prices,
        *study.choices.effects,
    ]
    if sample.group is not None:
        used.append(sample.group)
    data = sample.frame[list(dict.fromkeys(used))].set_axis(sample.labels)
    source = f"From {study.file_name}: {shown(sample).sentence}"
    notes = notes or ["No row was left out."]
    return paragraphs(source, *notes) + table_html(data, rounded=False)


def page(study: Study, notes: Notes) -> str:
    """The whole report, as HTML that stands alone."""
    figures = study.answer.figures()
    for_specialists = []
    if QUESTIONS[study.choices.method].words_its_troubles:
        for_specialists = notes.analysis
        notes = notes._replace(analysis=[])
    sections = {
        "The answer": _answer(study.answer, notes, figures[:1]),
        "How far it survives": _survival(study),
        "The check-up": _check_up(study.answer, notes),
        "The method": _method(study.results, for_specialists),
        "In detail": _details(study.answer, figures[1:]),
        "The Python that repeats it": _python(study.code),
        "The data as read": _data(study, notes.reading),
    }
    body = "".join(f"<h2>{title}</h2>{html}" for title, html in sections.items() if html)
    return document(TITLES[study.choices.method], body)
