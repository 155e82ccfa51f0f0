"""One page to hand in: the data, the answer, what it survives, and how to repeat it."""

from collections.abc import Callable
from html import escape
from importlib.metadata import version
from typing import NamedTuple

import pandas as pd

from ...base.display import shown
from ...base.wording import period_name
from ..pages import document, figure, paragraphs
from .calls import Choices, Results
from .questions import QUESTIONS
from .questions.question import Answer
from .questions.titles import TITLES
from .survival import survival

MOST_ROWS = 400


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
    return lambda value: f"{value:z,.{decimals}f}"


def table_html(table: pd.DataFrame, most: int, rounded: bool = True) -> str:
    """The first `most` rows. The reader's own numbers should not be `rounded`."""
    flat = table.head(most).reset_index(allow_duplicates=True)
    flat.columns = ["" if name == "index" else name for name in flat.columns]
    columns = [
        column.map(_cell_writer(column, rounded), na_action="ignore") for _, column in flat.items()
    ]
    with pd.option_context("display.max_colwidth", None):
        html = pd.concat(columns, axis=1).to_html(border=0, index=False, na_rep="")
    if len(table) > most:
        html += f"<p><small>These are the first {most} of {len(table):,} rows.</small></p>"
    return html


def _answer(answer: Answer, warnings: list[str]) -> str:
    main_figure, *further_figures = answer.figures()
    html = f'<p class="answer">{escape(answer.sentence)}</p>'
    html += paragraphs(*answer.remarks, *warnings)
    html += figure(main_figure)
    for legend, table in answer.tables.items():
        html += paragraphs(legend) + table_html(table, MOST_ROWS)
    return html + "".join(map(figure, further_figures))


def _survival(study: Study) -> str:
    sentences = survival(study.results.sample, study.choices)
    return "".join(
        f"<p><b>{escape(title)}.</b> {escape(sentence)}</p>"
        for title, sentence in sentences.items()
    )


def _method(results: Results) -> str:
    method = QUESTIONS[results.choices.method].method(results)
    references = "".join(f"<li>{escape(reference)}</li>" for reference in method.references)
    return f"{paragraphs(method.paragraph)}<ul>{references}</ul>"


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
    return paragraphs(source, *notes) + table_html(data, MOST_ROWS, rounded=False)


def page(study: Study, notes: Notes) -> str:
    """The whole report, as HTML that stands alone."""
    sections = {
        "The answer": _answer(study.answer, notes.analysis),
        "How far it survives": _survival(study),
        "The check-up": paragraphs(*notes.check_up),
        "The method": _method(study.results),
        "The Python that repeats it": _python(study.code),
        "The data as read": _data(study, notes.reading),
    }
    body = "".join(f"<h2>{title}</h2>{html}" for title, html in sections.items())
    return document(TITLES[study.choices.method], body)
