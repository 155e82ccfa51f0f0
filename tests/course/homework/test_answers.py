"""Answers in many forms are really run, saved as a notebook, and then marked from its text."""

import ast
import contextlib
import io
import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import dea_teach as dt
from dea_teach.course.homework.marks import mark_work, status_of
from dea_teach.course.homework.notebook import blank_answer, question_cells
from dea_teach.course.homework.questions import HomeworkQuestion, WrongAnswer
from dea_teach.course.homework.work import NotANotebook, read_work

SCORE = HomeworkQuestion("Its score?", 0.81234, [WrongAnswer(0.6543, "That is under CRS.")])
COUNT = HomeworkQuestion("How many?", 6, [])
PEERS = HomeworkQuestion("Its peers?", {"U09", "U25"}, [])
TOWNS = HomeworkQuestion("Its peers?", {"New York", "Trinidad and Tobago"}, [])
RETURNS = HomeworkQuestion("Its returns?", "constant", [WrongAnswer("increasing", "Not so.")])
ESSAY = "Say why."
SETUP = """
from decimal import Decimal
from fractions import Fraction
flat = pd.DataFrame({"clinic": ["U06", "U07"], "year": 2025, "score": [0.5, 0.81234]}, index=[5, 6])
table = flat.set_index(["clinic", "year"])
row = flat[flat.clinic == "U07"]
links = pd.MultiIndex.from_tuples([("U07", "U09"), ("U07", "U25")], names=["clinic", "peer"])
peers = pd.DataFrame({"weight": [0.3, 0.7]}, links)
weights = peers.loc["U07", "weight"]
"""


def run(cell, variables, run_number):
    """Store a cell's outputs as Jupyter would."""
    cell["execution_count"] = run_number
    outputs = []
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            statements = ast.parse(cell["source"]).body
            for statement in statements:
                if statement is statements[-1] and isinstance(statement, ast.Expr):
                    result = eval(ast.unparse(statement), variables)
                    if result is not None:
                        data = {"text/plain": repr(result)}
                        outputs.append({"output_type": "execute_result", "data": data})
                else:
                    exec(ast.unparse(statement), variables)
        except (SyntaxError, NameError):
            outputs.append({"output_type": "error"})
    if printed.getvalue():
        outputs.insert(0, {"output_type": "stream", "name": "stdout", "text": printed.getvalue()})
    cell["outputs"] = outputs


def code_cell(source, printed=None):
    outputs = [] if printed is None else [{"output_type": "stream", "text": printed}]
    return {"cell_type": "code", "source": source, "outputs": outputs}


def worked(question, *sources, last_cell=True):
    cells = json.loads(json.dumps(question_cells([question], ESSAY)))
    cells[1:2] = map(code_cell, sources)
    if not last_cell:
        del cells[-1]
    variables = {"np": np, "pd": pd}
    exec(SETUP, variables)
    for run_number, cell in enumerate(cells, start=1):
        if cell["cell_type"] == "code":
            run(cell, variables, run_number)
    return cells


def answer(code):
    return blank_answer(1).replace("...", code)


def work_in(cells):
    return read_work(json.dumps({"cells": cells}).encode(), ESSAY)


def mark_of(question, cells):
    return mark_work([question], work_in(cells))[0]


def cases(question, points, *codes):
    return [pytest.param(question, code, points, id=code) for code in codes]


FORMS = [
    *cases(SCORE, 1, "0.812", "0,812", "'0,812'", "81.2%", "'81.2 %'", "'13/16'", "8.12e-1"),
    *cases(SCORE, 1, "row", "row.score", "row[['score']]", "row.score.values", "row.values"),
    *cases(SCORE, 1, "row.iloc[0]", "row.to_dict()", "row.to_dict('records')", "row.T"),
    *cases(SCORE, 1, "table.loc['U07']", "table.loc[['U07']]", "table.score['U07'].to_dict()"),
    *cases(SCORE, 1, "table.score.unstack().loc[['U07']]", "table.tail(1).score.to_dict()"),
    *cases(SCORE, 1, "row.score.array", "row.score.to_dict().values()", "pd.DataFrame([0.812])"),
    *cases(SCORE, 1, "[np.float32(0.812)]", "np.array([[0.812]])", "Decimal('0.812')"),
    *cases(SCORE, 1, "Fraction(13, 16)", "('U07', 0.812)", "pd.Series([0.81234] * 200)"),
    *cases(SCORE, 1, "'The score of U07 in 2025 is 0.812.'", "'0.812 (VRS)'", "{0.812}"),
    *cases(SCORE, 1, "table.score['U07'].to_string()", "row.score.astype('Float64')"),
    *cases(SCORE, 1, "row.set_index('clinic')[['score']].T"),
    *cases(SCORE, 0, "0.6543", "81.2", "0,068", "-0.812", "'high'", "np.nan", "[0.1, 0.2]"),
    *cases(SCORE, 0, "pd.Series([0.5], index=[0.812])", "{0.812: 0.5}", "-row.score"),
    *cases(SCORE, None, "[0.5, 0.812]", "flat.score", "flat", "np.array([0.812, 0.9])"),
    *cases(SCORE, None, "'0.812 or 0.9'", "'not 0.812'", "'< 0.812'", "'1 - 0.812'", "row.mean"),
    *cases(SCORE, None, "flat.score.to_string()", "row.score[:0]", "np.linspace(0.812, 2, 5000)"),
    *cases(SCORE, None, "[0.812, np.nan]", "'sqrt(0.812)'", "undefined", "''", "print(0.812)"),
    *cases(PEERS, None, "'The peers of U07 are U09 and U25'", "'U07: U09, U25'"),
    *cases(PEERS, 1, "'U09 (0.3) and U25 (0.7)'", "'U09: 0.3, U25: 0.7'"),
    *cases(COUNT, 1, "6", "6.0", "np.int64(6)", "'6 clinics'", "'There are 6.'", "(6,)"),
    *cases(COUNT, 1, "pd.Series({'increasing': 6}, name='count')", "{'increasing': 6}"),
    *cases(COUNT, 0, "7", "row.score", "row.year", "{6: 7}", "pd.DataFrame({6: [7]})"),
    *cases(COUNT, None, "row.index", "row.score > 0", "'see lesson 6'", "'six'", "5,6", "(6, 4)"),
    *cases(COUNT, None, "'6 of 40'", "'more than 6'", "['U06']", "range(6)", "{6: 7}.keys()"),
    *cases(PEERS, 1, "['U25', 'u9']", "'U09, U25'", "'They are U09 and U25.'", "['U09, U25']"),
    *cases(PEERS, 1, "weights", "weights.index", "weights.index.values", "weights.to_dict()"),
    *cases(PEERS, 1, "np.array(['U09', 'U25'])", "[np.array(['U09', 'U25'])]", "links"),
    *cases(PEERS, 1, "peers", "peers.weight", "links.tolist()", "peers.to_dict()", "'U09', 'U25'"),
    *cases(PEERS, 1, "peers.reset_index()", "peers.reset_index().peer", "list(weights.items())"),
    *cases(PEERS, 1, "weights.to_dict().keys()", "peers.loc['U07']", "'U09 U25'"),
    *cases(PEERS, 1, "weights.index.to_series()", "links.values", "'\\n'.join(weights.index)"),
    *cases(PEERS, None, "peers.unstack()"),
    *cases(PEERS, 0, "['U09']", "['U07', 'U09', 'U25']", "[f'U{n:02}' for n in range(40)]"),
    *cases(PEERS, None, "weights > 0.5", "weights * [0, 1]", "[9, 25]", "'U09 or U25'"),
    *cases(PEERS, None, "[U09, U25]", "weights.values", "[('U09', 'U25')]"),
    *cases(TOWNS, 1, "pd.Index(['new york', 'Trinidad and Tobago'])"),
    *cases(TOWNS, 1, "pd.Series({'New York': 0.5, 'Trinidad and Tobago': 0.5})"),
    *cases(TOWNS, 0, "['New York', 'San Diego']"),
    *cases(TOWNS, None, "'New York, Trinidad and Tobago'"),
    *cases(RETURNS, 1, "'Constant'", "pd.Series({'U07': 'constant'})", "['constant']"),
    *cases(RETURNS, 0, "'increasing'"),
    *cases(RETURNS, None, "'CRS'", "['constant', 'increasing']"),
]


@pytest.mark.parametrize("last_cell", [False, True])
@pytest.mark.parametrize(("question", "code", "points"), FORMS)
def test_a_form_is_read_rightly_or_left_to_the_instructor(question, code, points, last_cell):
    mark = mark_of(question, worked(question, answer(code), last_cell=last_cell))
    assert mark.points == points, mark
    assert bool(mark.reason) == (points is None)


@pytest.mark.parametrize(
    ("sources", "points", "words"),
    [
        (["answer_1 = row.score\nanswer_1"], 1, ""),
        (["answer_1 = row.score.max()\nprint(answer_1)"], 1, ""),
        (["answer_1 = row.score.max()\nprint('answer 1 =', answer_1)"], 1, ""),
        (["answer_1 = row\nprint('Answer 1:\\n', answer_1)"], 1, ""),
        ([blank_answer(1), "answer_1 = row.score.max()\nanswer_1"], 1, ""),
        (["answer_1 = row.score", "print('Answer 1:', answer_1)\nprint(flat)"], 1, ""),
        ([answer("row.score"), answer("0.812")], 1, ""),
        ([blank_answer(1)], 0, ""),
        ([answer("row.score"), answer("0.5")], None, "different answers"),
        ([answer("0.5"), "answer_1 = row.score"], None, "Another cell sets"),
        (["answer_1 = row.score"], None, "was run, but"),
        (["print(0.812)\nanswer_1 = 1 / 2\nprint(answer_1)"], None, "was run, but"),
        ([answer("undefined")], None, "error"),
        ([blank_answer(1), "row.score"], None, "were changed"),
    ],
)
def test_an_answer_is_found_wherever_an_older_notebook_shows_it(sources, points, words):
    cells = worked(SCORE, *sources, last_cell=False)
    mark = mark_of(SCORE, cells)
    assert mark.points == points
    assert words in mark.reason
    assert not work_in(cells).not_run


def test_the_status_tells_an_untouched_notebook_from_one_without_output():
    def status(cells):
        return status_of(work_in(cells), [mark_of(SCORE, cells)])

    assert status(worked(SCORE, blank_answer(1))) == "no answers"
    assert status([code_cell(answer("row.score"))]) == "partly not run"
    assert status([code_cell(answer("0.812"), "Answer 1: 0.5\n")]) == "marked"
    assert status(worked(SCORE, answer("undefined"))) == "check question 1"


def test_a_comma_that_may_part_thousands_is_not_marked_wrong():
    question = HomeworkQuestion("Its cost?", 1200.0, [])
    assert mark_of(question, worked(question, answer("1,200"))).points is None


def test_the_last_cell_shows_the_reading_and_knows_nothing_of_the_key():
    other_key = SCORE._replace(right=0.5, mistakes=[], leeway=0.1)
    last_cell = worked(SCORE, "answer_1 = row.score")[-1]
    other_last_cell = worked(other_key, "answer_1 = row.score")[-1]
    assert last_cell["source"] == other_last_cell["source"]
    assert last_cell["outputs"] == other_last_cell["outputs"]
    assert last_cell["outputs"][0]["text"].endswith("Answer 1: 0.81234\n")
    assert mark_of(SCORE, worked(SCORE, "answer_1 = row.score")).points == 1
    with pytest.raises(dt.DataError, match="no kind of answer"):
        dt.show_answers({}, ["figure"])


def test_an_essay_in_a_code_cell_is_found():
    cells = worked(SCORE, blank_answer(1))
    assert work_in(cells).essay == ""
    cells[-2] = code_cell("# Cut staff.")
    assert work_in(cells).essay == "# Cut staff."


LONG_CELLS = {
    "blank lines": (code_cell("", "Answer 1: 0.812" + "\n" * 400_000 + "done"), 1),
    "spaces": (code_cell("", "Answer 1: 0.812\n" + " " * 400_000 + "done"), 1),
    "a long list": (code_cell(answer(str([1] * 700_000))), None),
    "a printed list": (code_cell("", f"Answer 1: {[0.812] * 300_000 + [0.5]}"), None),
    "brackets": (code_cell(answer("[" * 9000), "Answer 1: " + "[" * 400_000), None),
    "digits": (code_cell("", "Answer 1: " + "1" * 400_000 + "x"), 0),
    "guesses": (code_cell("", "".join(f"Answer 1: 0.{n}\n" for n in range(20_000))), None),
}


@pytest.mark.parametrize("name", LONG_CELLS)
def test_a_long_cell_is_marked_in_little_memory(name):
    cell, points = LONG_CELLS[name]
    tracemalloc.start()
    try:
        mark = mark_of(SCORE, [cell])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert mark.points == points
    assert peak < 30e6


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (b"<!DOCTYPE html>\n<html>", "an HTML export"),
        (b"#!/usr/bin/env python\nimport dea_teach as dt", "a Python script"),
        (b"%PDF-1.7\xff", "a PDF"),
        (b"PK\x03\x04", "a zip file"),
        (b'{"cells": [{"source": "<html>', "damaged"),
        (b'{"cells": [3]}', "damaged"),
        (b"", "damaged"),
        pytest.param(b"[" * 100_000, "damaged", id="deep"),
        pytest.param(b'{"cells": [' + b"{}," * 2_000_000 + b"{}]}", "too large", id="long"),
    ],
)
def test_a_file_that_is_no_notebook_is_called_what_it_is(content, status):
    with pytest.raises(NotANotebook) as caught:
        read_work(content, ESSAY)
    assert caught.value.status == status
