"""Finding a student's answers in their notebook, without running it."""

import ast
import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from .cells import Cell, NotANotebook, read_cells
from .notebook import ESSAY_HEADING, ESSAY_PLACEHOLDER, LAST_CALL, blank_answer, printing_line
from .preview import NOT_ANSWERED
from .printed import syntax_tree, table_in
from .reading import LONGEST_ANSWER, UNREADABLE

__all__ = ["NotANotebook", "Work", "read_work"]

# A syntax tree takes several hundred times the memory of its code.
LONGEST_CODE = 20_000  # characters in a cell, beyond which only its output is read
MOST_CODE = 1_000_000  # characters in all the cells that are parsed
MOST_TEXTS = 10  # for one question
LONGEST_ESSAY = 20_000  # characters
UNANSWERED = ("Ellipsis", NOT_ANSWERED)  # the first is what Python prints for ...
PRINTED_LABEL = re.compile(r"^[ \t]*answer[ _]?(\d\d?) ?[:=] ?", re.M | re.I)
COMMENT_OR_ASSIGNMENT = re.compile(r"#.*|(?<![\w.])answer_(\d\d?) *[-+*/]?=(?!=)")
# Python refuses 0,068 and 81.2%, and drops the sign of -0,5.
NUMBER_AS_ON_PAPER = re.compile(r"^(answer_\d\d? *= *)(-?\d+,\d+|-?\d[\d.,]* ?%) *(?:#.*)?$", re.M)
QUESTION_HEADING = re.compile(r"## Question (\d\d?)\b")

NO_OUTPUT = "Its code has no output in the saved notebook."
FAILED = "Its cell ended in an error."
NOT_SHOWN = "Its cell was run, but does not show the answer."


class Work(NamedTuple):
    """What a student's notebook shows. The keys are the questions' numbers."""

    answers: dict[int, list[str]]  # each different text that is given as the answer
    doubts: dict[int, str]  # why the answer, or a later one, cannot be seen
    untouched: set[int]  # the questions whose cells are as they were given
    essay: str

    @property
    def not_run(self) -> set[int]:
        return {number for number, doubt in self.doubts.items() if doubt == NO_OUTPUT}


class Shown(NamedTuple):
    """A text that a cell gives as the answer to a question."""

    number: int
    text: str


def _is_blank(text: str) -> bool:
    return text.partition("\n")[0].strip() in UNANSWERED


def _printed_answers(printed: str) -> Iterator[Shown]:
    """Yield what follows each 'Answer 1:', up to the next."""
    for label, following in pairwise(chain(PRINTED_LABEL.finditer(printed), [None])):
        assert label is not None
        end = following.start() if following else len(printed)
        end = min(end, label.end() + LONGEST_ANSWER)
        yield Shown(int(label[1]), printed[label.end() : end].rstrip("\n"))


def _statements(source: str) -> list[ast.stmt]:
    if len(source) > LONGEST_CODE:
        return []
    tree = syntax_tree(NUMBER_AS_ON_PAPER.sub(r'\1"\2"', source))
    return tree.body if tree else []


def _is_name(node: ast.AST, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


def _printed_arguments(statement: ast.stmt) -> list[ast.expr]:
    match statement:
        case ast.Expr(ast.Call(ast.Name("print"), arguments)):
            return arguments
    return []


def _last_uses(statements: list[ast.stmt]) -> dict[str, ast.stmt]:
    """Find the last statement in which each variable may change. Showing it is no change."""
    last_uses = {}
    for statement in statements:
        is_bare = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Name)
        if is_bare or _printed_arguments(statement):
            continue
        for node in ast.walk(statement):
            if isinstance(node, ast.Name):
                last_uses[node.id] = statement
    return last_uses


def _typed_answer(last_use: ast.stmt | None, variable: str) -> str | None:
    """Return the literal in `answer_1 = literal`, as Python would print it."""
    if not isinstance(last_use, ast.Assign) or not _is_name(last_use.targets[0], variable):
        return None
    try:
        return str(ast.literal_eval(last_use.value))[:LONGEST_ANSWER]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None


def _unlabelled_answer(cell: Cell, last_statement: ast.stmt, variable: str) -> str | None:
    """Return the output of a cell that ends in `answer_1` or in `print(answer_1)`."""
    if isinstance(last_statement, ast.Expr) and _is_name(last_statement.value, variable):
        return cell.result[:LONGEST_ANSWER] or None
    arguments = _printed_arguments(last_statement)
    if len(arguments) != 1 or not _is_name(arguments[0], variable) or cell.failed:
        return None
    text = cell.printed[:LONGEST_ANSWER].rstrip("\n")
    # Of several lines, the first may have been printed by something else.
    is_alone = cell.source.count("print(") == 1 and ("\n" not in text or table_in(text))
    return text if text and is_alone else None


def _keep(texts: list[str], text: str) -> None:
    """Add a text to those of a question, in place. Too many of them cannot be read."""
    if text in texts:
        return
    if len(texts) < MOST_TEXTS:
        texts.append(text)
    else:
        texts[-1] = UNREADABLE


def _answers_in(cell: Cell) -> dict[int, list[str]]:
    """Return a code cell's answers. A question that it leaves at `...` has an empty list."""
    answers: dict[int, list[str]] = {}
    for shown in _printed_answers(cell.printed):
        if not _is_blank(shown.text):
            _keep(answers.setdefault(shown.number, []), shown.text)
    if "answer_" not in cell.source:
        return answers
    statements = _statements(cell.source)
    for variable, last_use in _last_uses(statements).items():
        if not re.fullmatch(r"answer_\d\d?", variable):
            continue
        number = int(variable.removeprefix("answer_"))
        typed = _typed_answer(last_use, variable)
        if typed is None:
            unlabelled = _unlabelled_answer(cell, statements[-1], variable)
            if unlabelled and not _is_blank(unlabelled) and number not in answers:
                answers[number] = [unlabelled]
        elif _is_blank(typed):
            answers.setdefault(number, [])
        elif printing_line(number) in cell.source:
            answers[number] = [typed]  # the output is the same, or else it is old
        else:
            _keep(answers.setdefault(number, []), typed)
    return answers


def _assigned(source: str) -> set[int]:
    """Find the questions whose answer the code sets, even if it cannot be parsed."""
    return {int(match[1]) for match in COMMENT_OR_ASSIGNMENT.finditer(source) if match[1]}


def _why_not_shown(cell: Cell) -> str:
    if cell.failed:
        return FAILED
    return NOT_SHOWN if cell.has_run else NO_OUTPUT


def _shows_result_of(cell: Cell, earlier: Cell) -> bool:
    """Tell whether a cell was run after one above it, which had set an answer without a word."""
    if earlier.failed or not earlier.has_run or not cell.has_run:
        return False
    return (cell.run_number or 0) >= (earlier.run_number or 0)


def _untouched(cells: list[Cell]) -> set[int]:
    """Find the questions under whose heading stands the blank answer, and nothing else."""
    sections: dict[int, list[str]] = {}
    section: list[str] = []
    for cell in cells:
        if heading := QUESTION_HEADING.match(cell.source):
            section = sections.setdefault(int(heading[1]), [])
        elif cell.source.startswith(ESSAY_HEADING) or LAST_CALL in cell.source:
            section = []
        elif cell.source.strip():
            section.append(cell.source.strip())
    return {number for number, sources in sections.items() if sources == [blank_answer(number)]}


def _essay(cells: list[Cell], question: str) -> str:
    """Take the text from the essay's heading on, or else the last prose, without our words."""
    headings = [place for place, cell in enumerate(cells) if cell.source.startswith(ESSAY_HEADING)]
    if headings:
        texts = []
        for cell in cells[headings[0] :]:
            is_calculation = cell.printed or cell.result or _assigned(cell.source)
            if not cell.is_code or not (is_calculation or LAST_CALL in cell.source):
                texts.append(cell.source)
    else:
        texts = [cell.source for cell in cells if not cell.is_code][-1:]
        texts = [text for text in texts if not QUESTION_HEADING.match(text)]
    essay = "\n\n".join(texts)
    for our_words in (ESSAY_HEADING, question, ESSAY_PLACEHOLDER):
        essay = essay.replace(our_words, "")
    essay = essay.strip()
    if len(essay) > LONGEST_ESSAY:
        return f"{essay[:LONGEST_ESSAY]}\n[The rest is in the notebook.]"
    return essay


def read_work(content: bytes, essay_question: str) -> Work:
    """Collect every answer that a notebook shows, or raise NotANotebook."""
    cells = read_cells(content)
    code_cells = [cell for cell in cells if cell.is_code]
    lengths = [len(cell.source) for cell in code_cells if "answer_" in cell.source]
    if sum(length for length in lengths if length <= LONGEST_CODE) > MOST_CODE:
        raise NotANotebook("too large")

    answers: dict[int, list[str]] = {}
    silent: dict[int, Cell] = {}  # the cells that set an answer which nothing has shown since
    for cell in code_cells:
        in_cell = _answers_in(cell)
        for number, texts in in_cell.items():
            for text in texts:
                _keep(answers.setdefault(number, []), text)
            if texts and number in silent and _shows_result_of(cell, silent[number]):
                del silent[number]
        for number in _assigned(cell.source) - set(in_cell):
            silent[number] = cell
    doubts = {number: _why_not_shown(cell) for number, cell in silent.items()}
    return Work(answers, doubts, _untouched(cells), _essay(cells, essay_question))
