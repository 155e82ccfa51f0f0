"""Filling a student's folder, without ever overwriting a file."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...base.wording import count


def write_if_missing(target: Path, content: bytes) -> bool:
    """Write the file unless something has its name already, and tell whether it was written."""
    if os.path.lexists(target):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # or the next run would take half a lesson for a student's work
        raise
    return True


@contextmanager
def writing_in(folder: Path, *, command: str) -> Iterator[None]:
    """Turn a failure to write into a plain message."""
    try:
        yield
    except OSError as error:
        reason = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        sys.exit(
            f"dea-teach: cannot write {error.filename or folder}: {reason}. "
            f"Name a folder of your own, as in: dea-teach {command} my-course"
        )


def fill(folder: Path, files: dict[Path, bytes], *, command: str, warn_of_solutions: bool) -> None:
    """Write the files that the folder lacks, and say what was done."""
    copied = 0
    with writing_in(folder, command=command):
        for name, content in files.items():
            if write_if_missing(folder / name, content):
                copied += 1
    report = f"The course is in {folder}: copied {count(copied, 'file')}"
    if copied < len(files):
        report += f" and left {len(files) - copied} untouched.\n"
        report += "For a fresh copy of a lesson, rename yours and run this again"
        if warn_of_solutions:
            report += ".\nThe untouched ones may hold solutions: use an empty folder"
    print(f"{report}.", flush=True)
