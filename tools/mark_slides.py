"""Print a lesson's marks, or replace them by those in a file. docs/developing.md explains them.

python tools/mark_slides.py 4 > marks.txt
python tools/mark_slides.py 4 marks.txt
"""

import argparse
import sys
from pathlib import Path

import nbformat

from dea_teach.course.commands.lecture.marks import MARKS, MarkError, slides_of

NOTEBOOKS = sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb"))


def print_marks(lesson: Path) -> None:
    for mark in nbformat.read(lesson, 4).metadata.get(MARKS, []):
        print(mark if mark.startswith("slide ") else f"  {mark}")


def replace_marks(lesson: Path, file: Path) -> None:
    notebook = nbformat.read(lesson, 4)
    lines = file.read_text("utf-8").splitlines()
    notebook.metadata[MARKS] = [line.strip() for line in lines if line.strip()]
    try:
        slides = slides_of(notebook)
    except MarkError as error:
        sys.exit(str(error))
    nbformat.write(notebook, lesson)
    print(f"{lesson.name} has {len(slides)} slides.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print or replace a lesson's marks.")
    parser.add_argument("lesson", type=int, choices=range(len(NOTEBOOKS)))
    parser.add_argument("file", type=Path, nargs="?", help="the new marks")
    arguments = parser.parse_args()
    if arguments.file:
        replace_marks(NOTEBOOKS[arguments.lesson], arguments.file)
    else:
        print_marks(NOTEBOOKS[arguments.lesson])
