"""From the words of a command line to the verb that they name."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...base.errors import DataError
from ..catalogue import notebooks, topic_of
from .copy import copy_course, update_course
from .demo import start_demo
from .lab import start_lab

FOLDER = "dea-course"
ASSIGNMENTS = ("scores", "malmquist", "groups", "ray")  # by name, so that --help loads no solver
# JupyterLab's options that take no value, so that a word after one is the folder.
FLAGS = ("--no-browser", "--allow-root", "--debug", "-y")
HELP = ("-h", "--help")


class CommandLine(NamedTuple):
    """The words that argparse reads, and those that are passed on."""

    ours: list[str]
    for_jupyter: list[str]


def lesson_number(word: str) -> int:
    """Read a lesson's number from a word such as 4, 04, malmquist or 04_malmquist.ipynb."""
    for number, path in enumerate(notebooks()):
        if word in (str(number), path.name[:2], topic_of(path), path.stem, path.name):
            return number
    raise argparse.ArgumentTypeError(
        f"there is no lesson {word!r}. Give a number from 0 to {len(notebooks()) - 1}."
    )


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="dea-teach",
        description="A live course on efficiency and productivity analysis. "
        "No command ever overwrites a file.",
    )
    commands = top.add_subparsers(dest="command", required=True)

    lab = commands.add_parser(
        "lab",
        usage="dea-teach lab [DIR] [--no-solutions] [JupyterLab's options]",
        help="copy what is missing, and open the course in JupyterLab (the default)",
        epilog="Further options, such as --no-browser or --port 8900, go to JupyterLab.",
    )
    lab.add_argument("folder", metavar="DIR", nargs="?", default=FOLDER, help=f"default: {FOLDER}")
    copy = commands.add_parser("copy", help="copy the lessons and data into a folder")
    update = commands.add_parser("update", help="put each revised lesson beside your copy of it")
    handout = commands.add_parser("handout", help="write the lessons as linked web pages")
    for command in (copy, update, handout):
        command.add_argument("folder", metavar="DIR")
    for command in (lab, copy, update, handout):
        command.add_argument(
            "--no-solutions",
            dest="solutions",
            action="store_false",
            help="keep only the hints",
        )

    demo = commands.add_parser("demo", help="give a lesson as slides, with its labs live")
    demo.add_argument("lesson", metavar="LESSON", nargs="?", type=lesson_number, help="its number")
    demo.add_argument("--port", type=int, default=8866)
    demo.add_argument("--no-browser", dest="browser", action="store_false")

    assign = commands.add_parser(
        "assign",
        help="give each student a notebook and data of their own",
    )
    assign.add_argument(
        "roster",
        metavar="ROSTER.csv",
        help="a gradebook's export, or a list with a column name and perhaps id",
    )
    assign.add_argument(
        "folder",
        metavar="DIR",
        help="a new folder; or the same, for late students",
    )
    assign.add_argument(
        "--assignment",
        metavar="NAME",
        help=f"{', '.join(ASSIGNMENTS)}, or a Python file of your own questions; "
        f"default: {ASSIGNMENTS[0]}",
    )

    mark = commands.add_parser("mark", help="write a gradebook and feedback; no notebook is run")
    mark.add_argument("folder", metavar="DIR", help="the folder that assign made")
    mark.add_argument(
        "handed_in",
        metavar="NOTEBOOKS",
        nargs="?",
        help="a folder, or the zip that your course's system hands back; default: DIR/handed-in",
    )
    return top


def split(words: Sequence[str]) -> CommandLine:
    """Part our words from JupyterLab's. argparse would take the 8900 of --port 8900 for DIR."""
    lacks_verb = not words or (words[0].startswith("-") and words[0] not in HELP)
    if lacks_verb:
        words = ["lab", *words]
    if words[0] != "lab":
        return CommandLine(ours=list(words), for_jupyter=[])
    line = CommandLine(ours=["lab"], for_jupyter=[])
    awaits_value = False
    for word in words[1:]:
        is_jupyter_option = word.startswith("-") and word not in (*HELP, "--no-solutions")
        if is_jupyter_option or awaits_value:
            line.for_jupyter.append(word)
        else:
            line.ours.append(word)
        awaits_value = is_jupyter_option and "=" not in word and word not in FLAGS
    return line


def _homework(arguments: argparse.Namespace, folder: Path) -> None:
    from .assign import assign
    from .mark import mark

    try:
        if arguments.command == "assign":
            assign(Path(arguments.roster).expanduser(), folder, arguments.assignment)
        else:
            handed_in = Path(arguments.handed_in).expanduser() if arguments.handed_in else None
            mark(folder, handed_in)
    except (DataError, OSError) as error:
        sys.exit(f"dea-teach: {error}")


def main(words: Sequence[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # As stderr does already: a folder's name may have letters that the console lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    line = split(sys.argv[1:] if words is None else words)
    arguments = parser().parse_args(line.ours)
    if arguments.command == "demo":
        start_demo(arguments.lesson, arguments.port, arguments.browser)
        return
    folder = Path(arguments.folder).expanduser().resolve()
    if arguments.command == "lab":
        start_lab(folder, arguments.solutions, line.for_jupyter)
    elif arguments.command == "copy":
        copy_course(folder, arguments.solutions)
    elif arguments.command == "update":
        update_course(folder, arguments.solutions)
    elif arguments.command == "handout":
        from .handout import write_handout

        write_handout(folder, arguments.solutions)
    else:
        _homework(arguments, folder)
