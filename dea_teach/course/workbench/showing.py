"""An answer as the lab's panels show it: its headline, its tables and its downloads."""

from collections.abc import Sequence
from html import escape

import pandas as pd

from ...files.save import as_xlsx, inert
from ..pages import paragraphs
from .panels import download_link, marked
from .preview import File
from .questions.common import beside_the_data
from .questions.question import Answer
from .questions.titles import UNITS
from .report import SHORT, Study, cautions_above, table_html
from .size import is_large

GLIMPSE = 8  # rows of a long table
OUR_FILES = ("example.csv", "sample.csv", "rice.xlsx")  # which the reader may want to download


def cautions_html(cautions: Sequence[str]) -> str:
    return "".join(marked(caution) for caution in cautions)


def headline_html(answer: Answer, cautions: Sequence[str]) -> str:
    """The answer in bold, directly under whatever undermines it."""
    headline = f"<p><b>{escape(answer.sentence)}</b></p>"
    return cautions_html(cautions_above(answer, cautions)) + headline + paragraphs(*answer.remarks)


def _glimpse(study: Study, table: pd.DataFrame) -> str:
    """The first rows of a long table, and where to find the rest."""
    where = "The report, which you can write below, has them all."
    if table.index.equals(study.answer.rows.index):
        where += " “Download the table” has a row for each of them too."
    rest = f"These are the first {GLIMPSE} of {len(table):,} rows. {where}"
    return f"{table_html(table.head(GLIMPSE))}<p><small>{rest}</small></p>"


def tables_html(study: Study) -> str:
    """The short tables whole, and then a glimpse of each long one."""
    sample = study.results.sample
    short_tables = []
    long_tables = []
    for number, (legend, table) in enumerate(study.answer.tables.items()):
        # Once is enough for the reader's own columns.
        if study.choices.method == UNITS and number == 0 and table.index.equals(sample.labels):
            table = beside_the_data(sample, table)
        if len(table) <= SHORT:
            short_tables.append(paragraphs(legend) + table_html(table))
        else:
            long_tables.append(paragraphs(legend) + _glimpse(study, table))
    return "".join(short_tables + long_tables)


def _as_csv(rows: pd.DataFrame) -> bytes:
    """The rows as a CSV file, with no text that a spreadsheet would run as a formula."""
    flat = rows.reset_index(allow_duplicates=True).rename(columns=inert)
    columns = [
        column if pd.api.types.is_numeric_dtype(column) else column.map(inert)
        for _, column in flat.items()
    ]
    text = pd.concat(columns, axis=1).to_csv(index=False)
    return text.encode("utf-8-sig")  # without the byte order mark, Excel garbles accents


def _table_link(study: Study) -> str:
    """A link to the workbook, or for a large sample to a CSV file, which is quicker to write."""
    rows = beside_the_data(study.results.sample, study.answer.rows)
    if is_large(study.results.sample):
        return download_link("dea-result.csv", _as_csv(rows), "Download the table")
    workbook = as_xlsx(study.results.main, rows)
    return download_link("dea-result.xlsx", workbook, "Download the table")


def code_html(code: str, purpose: str) -> str:
    introduction = f"With the file beside your notebook, these lines {purpose}:"
    return f"<p>{introduction}</p><pre>{escape(code)}</pre>"


def downloads_html(study: Study, png: bytes, file: File) -> str:
    """Links to the table, the figure and any file of ours, and the Python that repeats them."""
    links = _table_link(study)
    links += download_link("dea-result.png", png, "Download the figure")
    if file["name"] in OUR_FILES:
        links += download_link(file["name"], file["content"], f"Download {file['name']}")
    return f"<p>{links}</p>{code_html(study.code, 'repeat the analysis')}"
