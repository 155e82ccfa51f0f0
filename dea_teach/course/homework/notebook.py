"""A student's notebook: writing it, and reading the answers out of it without running it."""

import ast
import json
import re
from contextlib import suppress
from typing import NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from .assignments import Assignment, HomeworkQuestion
from .reading import kind_of
from .records import Student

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
LONGEST_ANSWER = 2000  # characters
UNANSWERED = "Ellipsis"  # what Python prints for ...
PRINTED_ANSWER = re.compile(r"^Answer (\d\d?): (.*?)\s*(?=^Answer \d|\Z)", re.M | re.S)
ASSIGNED_ANSWER = re.compile(r"^answer_(\d\d?) *=", re.M)
# pandas and NumPy print these beside a number: its name, its type, its clinic and its year.
PRINTED_LABELS = re.compile(r"(Name|dtype): .*|,? *dtype=\w+|\bU\d+ +|(?<![\w.])20\d\d +")
NUMBER = re.compile(r"(?<![\w.])-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")


class Work(NamedTuple):
    """What a student's notebook shows."""

    answers: dict[int, str]  # as text, by the question's number
    not_run: set[int]  # the questions that have code, and no output
    essay: str


class NotebookCell(NamedTuple):
    is_code: bool
    source: str
    printed: str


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


def notebook(
    assignment: Assignment,
    questions: list[HomeworkQuestion],
    student: Student,
) -> NotebookNode:
    """Write the notebook that a student is given."""
    roles = "".join(f"    {role}={json.dumps(name)},\n" for role, name in assignment.roles.items())
    whose = f"For {student.name}\nKeep this code, which says whose work this is: {student.code}"
    reading = f'import dea_teach as dt\n\nclinics = dt.read(\n    "data.csv",\n{roles})\nclinics'
    cells = [
        new_markdown_cell(f"# {assignment.title}\n\n{assignment.story} {RULES}"),
        new_raw_cell(whose),
        new_code_cell(reading),
    ]
    for number, question in enumerate(questions, start=1):
        variable = f"answer_{number}"
        cells.append(new_markdown_cell(f"## Question {number}\n\n{question.text}"))
        cells.append(new_code_cell(f'{variable} = ...\nprint("Answer {number}:", {variable})'))
    cells.append(new_markdown_cell(f"{ESSAY_HEADING}\n\n{assignment.essay}"))
    cells.append(new_markdown_cell(ESSAY_PLACEHOLDER))
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "dea-teach": student.code})


def _cells(data: bytes) -> list[NotebookCell]:
    cells = []
    try:
        for cell in json.loads(data)["cells"]:
            # A notebook stores a text either whole, or as a list of lines.
            source = "".join(cell["source"])
            texts = ["".join(output.get("text", "")) for output in cell.get("outputs", [])]
            cells.append(NotebookCell(cell["cell_type"] == "code", source, "".join(texts)))
    except (LookupError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(error) from None
    return cells


def _typed_answer(source: str, number: int) -> str | None:
    """Return the literal in `answer_1 = literal`, if the cell then does no more than print it."""
    variable = f"answer_{number}"
    with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        last_use = None
        for statement in ast.parse(source).body:
            code = ast.unparse(statement)
            if variable in code and not code.startswith("print("):
                last_use = statement
        if isinstance(last_use, ast.Assign) and ast.unparse(last_use.targets[0]) == variable:
            return str(ast.literal_eval(last_use.value))
    return None


def _essay(cells: list[NotebookCell], assignment: Assignment) -> str:
    """Take the prose from the essay's heading on, or else its last cell, without our words."""
    prose = [cell.source for cell in cells if not cell.is_code]
    headings = [place for place, text in enumerate(prose) if text.startswith(ESSAY_HEADING)]
    start = headings[0] if headings else -1
    essay = "\n\n".join(prose[start:])
    for our_words in (ESSAY_HEADING, assignment.essay, ESSAY_PLACEHOLDER):
        essay = essay.replace(our_words, "")
    return essay.strip()


def read_work(data: bytes, assignment: Assignment) -> Work:
    """Read a notebook's answers, or raise ValueError if the file is no notebook.

    A value that is typed into a cell counts before the cell's output, which may be old.
    """
    cells = _cells(data)
    answers: dict[int, str] = {}
    without_output = set()
    for cell in cells:
        if not cell.is_code:
            continue
        in_cell = {int(number): text for number, text in PRINTED_ANSWER.findall(cell.printed)}
        for number in set(map(int, ASSIGNED_ANSWER.findall(cell.source))):
            typed = _typed_answer(cell.source, number)
            if typed is not None:
                in_cell[number] = typed
            elif in_cell.get(number, UNANSWERED) == UNANSWERED:
                without_output.add(number)
        for number, text in in_cell.items():
            if text != UNANSWERED:
                answers[number] = text[:LONGEST_ANSWER]
    return Work(answers, not_run=without_output - set(answers), essay=_essay(cells, assignment))


def value_of(text: str, question: HomeworkQuestion) -> set[str] | list[float] | str:
    """Read the clinics or the numbers out of an answer as Python prints it, or else keep the text.

    They may stand in a list, an array, or a table of one row.
    """
    first_line = text.partition("\n")[0]
    is_complete = re.fullmatch(r"[-+.\de]+|.*[\]})] *", first_line)
    if is_complete:  # so the rest is other printing
        text = first_line
    if isinstance(question.right, set):
        return set(re.findall(r"\bU\d+\b", text.upper()))
    text = PRINTED_LABELS.sub("", text)
    numbers = [float(number) for number in NUMBER.findall(text)]
    return numbers or text
