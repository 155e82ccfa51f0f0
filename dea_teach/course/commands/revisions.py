"""Telling whether a student's copy of a lesson is of today's edition, whatever they did in it.

An edition is named by a digest of its text. `copy` stamps that name into the notebook's metadata,
which Jupyter keeps, so a new release needs no list. Version 0.1.0 stamped nothing: its copies are
recognised by the cells that the student left alone, which unstamped.json lists for each edition.
"""

import json
import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

STAMP = "dea-teach"  # the key in a notebook's metadata
UNSTAMPED = Path(__file__).with_name("unstamped.json")
COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)


class Verdict(Enum):
    CURRENT = auto()
    REVISED = auto()
    CANNOT_TELL = auto()


class Edition(NamedTuple):
    """The digests of a lesson's text, with and without its solutions, and that of each cell."""

    with_solutions: str
    without_solutions: str
    cells: frozenset[str]


def _digest(text: str) -> str:
    """Digest what a reader sees. Students' folders hold the results, so this must never change."""
    words = COMMENT.sub("", text).split()
    return sha256(" ".join(words).encode(errors="replace")).hexdigest()[:8]


def digest_of(cells: Sequence[NotebookNode]) -> str:
    """Name an edition by its text. Outputs, metadata and where the cells part do not count."""
    return _digest("\n".join(cell.source for cell in cells))


def _is_solution(cell: NotebookNode) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def edition_of(notebook: NotebookNode) -> Edition:
    cells = notebook.cells
    # With its id, a cell that a student wrote cannot pass for one of ours that reads the same.
    cell_digests = [_digest(f"{cell.get('id')} {cell.source}") for cell in cells]
    return Edition(
        with_solutions=digest_of(cells),
        without_solutions=digest_of([cell for cell in cells if not _is_solution(cell)]),
        cells=frozenset(cell_digests),
    )


def stamp(notebook: NotebookNode) -> None:
    notebook.metadata[STAMP] = {
        "edition": digest_of(notebook.cells),
        "version": version("dea-teach"),
    }


@cache
def _unstamped_editions(lesson_name: str) -> list[Edition]:
    rows = json.loads(UNSTAMPED.read_bytes()).get(lesson_name, [])
    return [Edition(**row | {"cells": frozenset(row["cells"].split())}) for row in rows]


def _release_number(text: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", text)[:3]]


def _judge_by_stamp(its_stamp: NotebookNode, today: Edition) -> Verdict:
    if its_stamp["edition"] in (today.with_solutions, today.without_solutions):
        return Verdict.CURRENT
    if _release_number(its_stamp["version"]) > _release_number(version("dea-teach")):
        return Verdict.CURRENT  # a later release made the copy, so ours is not the newer
    return Verdict.REVISED


def _judge_by_cells(copy: NotebookNode, today: Edition, earlier: list[Edition]) -> Verdict:
    """Judge by every edition that has all the cells that we recognise, if these editions agree."""
    theirs = edition_of(copy)
    if theirs.with_solutions in (today.with_solutions, today.without_solutions):
        return Verdict.CURRENT
    editions = [*earlier, today]
    recognised = theirs.cells & frozenset().union(*(edition.cells for edition in editions))
    if not recognised:
        return Verdict.CANNOT_TELL
    possible = [edition for edition in editions if recognised <= edition.cells]
    if any(_is_solution(cell) for cell in copy.cells):
        is_current = {edition.with_solutions == today.with_solutions for edition in possible}
    else:
        is_current = {edition.without_solutions == today.without_solutions for edition in possible}
    if is_current == {True}:
        return Verdict.CURRENT
    if is_current == {False}:
        return Verdict.REVISED
    return Verdict.CANNOT_TELL


def judge(copy: Path, lesson_name: str, today: Edition) -> Verdict:
    """Tell whether the lesson has been revised since the student's copy was made."""
    try:
        # nbformat.read would warn of, and mend, what is amiss in a file that is not ours to mend.
        notebook = nbformat.v4.to_notebook_json(json.loads(copy.read_bytes()))
        if STAMP in notebook.metadata:
            return _judge_by_stamp(notebook.metadata[STAMP], today)
        return _judge_by_cells(notebook, today, _unstamped_editions(lesson_name))
    except (OSError, ValueError, LookupError, AttributeError, TypeError):  # it is no notebook
        return Verdict.CANNOT_TELL
