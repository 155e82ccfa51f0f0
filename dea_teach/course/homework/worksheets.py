"""The notebooks that are handed out: one for each student, and one for the whole class."""

import json
import re
from collections.abc import Sequence

from ...files.text import spelling
from .class_data import by_id
from .records import Student

CLASS_NOTEBOOK = "homework.ipynb"
SEE_ABOVE = "This question differs from student to student. Yours is printed under the first cell."
# The line as a notebook's JSON has it. The id is in double quotes, in single ones, or a number.
TYPED_ID = re.compile(r"""(?:"|\\n)student_id *= *(?:\\"(.{1,200}?)\\"|'(.{1,200}?)'|(\d{1,30}))""")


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
