"""The cells of a student's notebook that ask for the answers."""

import json

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .questions import HomeworkQuestion
from .reading import kind_of

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
ESSAY_HEADING = "## In words"
ESSAY_PLACEHOLDER = "*Double-click here, and write your answer.*"
LAST_CALL = "dt.show_answers("
RULES = (
    "Put each answer in place of its `...`, as a number or as code. **Give three decimals,** and a "
    "share as 0.812, not as 81.2%. Add as many cells as you like, but keep each line that prints "
    "an answer.\n\n"
    "**Before you hand in,** choose *Run ▸ Run All Cells*, see in the last cell how your answers "
    "will be read, and save. Your notebook is not run again: what counts is what it shows."
)


def printing_line(number: int) -> str:
    return f'print("Answer {number}:", answer_{number})'


def blank_answer(number: int) -> str:
    return f"answer_{number} = ...\n{printing_line(number)}"


def question_cells(questions: list[HomeworkQuestion], essay_question: str) -> list[NotebookNode]:
    """Write the questions, the essay if there is one, and the cell that shows how they are read."""
    cells = []
    for number, question in enumerate(questions, start=1):
        cells.append(new_markdown_cell(f"## Question {number}\n\n{question.text}"))
        cells.append(new_code_cell(blank_answer(number)))
    if essay_question:
        cells.append(new_markdown_cell(f"{ESSAY_HEADING}\n\n{essay_question}"))
        cells.append(new_markdown_cell(ESSAY_PLACEHOLDER))
    kinds = json.dumps([kind_of(question.right) for question in questions])
    last_cell = (
        "# Run this cell last. It shows how your answers will be read.\n"
        f"import dea_teach as dt\n\n{LAST_CALL}globals(), {kinds})"
    )
    return [*cells, new_code_cell(last_cell)]
