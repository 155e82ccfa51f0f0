"""The notebooks that are handed out: one for each student, and one for the whole class."""

import json
import re
from collections.abc import Sequence

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from ...files.text import spelling
from .class_data import DATA_FILE, assignment_code, by_id, personal_questions
from .notebook import KERNEL, RULES, question_cells
from .records import Records, Student

CLASS_NOTEBOOK = "homework.ipynb"
SEE_ABOVE = "This question differs from student to student. Yours is printed under the first cell."
# The line as a notebook's JSON has it. The id is in double quotes, in single ones, or a number.
TYPED_ID = re.compile(r"""(?:"|\\n)student_id *= *(?:\\"(.{1,200}?)\\"|'(.{1,200}?)'|(\d{1,30}))""")


def _variable(records: Records) -> str:
    return "sample" if records.edition is None else "clinics"


def _heading(records: Records, data_file: str) -> NotebookNode:
    sentences = [records.story]
    if records.edition is not None:
        sentences.append("The clinics are simulated, and yours are unlike anyone else's.")
    sentences.append(f"Keep `{data_file}` beside this notebook.")
    return new_markdown_cell(f"# {records.title}\n\n{' '.join(sentences).strip()}\n\n{RULES}")


def student_notebook(records: Records, student: Student) -> NotebookNode:
    """Write the notebook for a student's own folder."""
    variable = _variable(records)
    roles = "".join(f"    {role}={name!r},\n" for role, name in records.roles.items())
    whose = f"For {student.name}\nKeep this code, which says whose work this is: {student.code}"
    reading = f'import dea_teach as dt\n\n{variable} = dt.read(\n    "data.csv",\n{roles})'
    cells = [
        _heading(records, "data.csv"),
        new_raw_cell(whose),
        new_code_cell(f"{reading}\n{variable}"),
        *question_cells(student.questions, records.essay),
    ]
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "dea-teach": student.code})


def class_notebook(records: Records) -> NotebookNode:
    """Write the notebook in which any student of the class gives their id."""
    variable = _variable(records)
    personal = personal_questions(records.students)
    questions = [
        question._replace(text=SEE_ABOVE) if number in personal else question
        for number, question in enumerate(records.students[0].questions, start=1)
    ]
    cells = [
        _heading(records, DATA_FILE),
        new_markdown_cell(
            "**First give your id:** your student number, user name or email address. If the "
            "class list has none, give your full name."
        ),
        new_code_cell(
            "import dea_teach as dt\n\n"
            'student_id = ""\n'
            f'{variable} = dt.my_sample(student_id, assignment="{assignment_code(records)}")\n'
            f"{variable}"
        ),
        *question_cells(questions, records.essay),
    ]
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def codes_by_id(content: bytes, students: Sequence[Student]) -> list[str]:
    """Return the codes of the students whose ids are typed into a class notebook."""
    student_of = by_id(students)
    codes = []
    for forms in TYPED_ID.findall(content.decode(errors="replace")):
        escaped = "".join(forms)
        try:
            typed = spelling(json.loads(f'"{escaped}"'))
        except ValueError:
            continue
        if typed in student_of:
            codes.append(student_of[typed].code)
    return codes
