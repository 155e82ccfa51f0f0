"""Write unstamped.json from git's history:  python tools/record_unstamped.py

It lists each edition of each lesson of version 0.1.0, whose copies carry no stamp. Later releases
stamp theirs, so the list is complete and no release needs to run this.
"""

import json
import subprocess

import nbformat

from dea_teach.course.catalogue import notebooks
from dea_teach.course.commands.revisions import UNSTAMPED, edition_of

FIRST_RELEASE = "1a9a345"
LAST_UNSTAMPED = "1510b1e"


def git(*words: str) -> str:
    return subprocess.check_output(["git", *words], encoding="utf-8")


def editions(path: str) -> list[dict[str, str]]:
    commits = git("rev-list", "--reverse", f"{FIRST_RELEASE}..{LAST_UNSTAMPED}", "--", path).split()
    rows = []
    for commit in [FIRST_RELEASE, *commits]:
        if not git("ls-tree", commit, path):
            continue
        edition = edition_of(nbformat.reads(git("show", f"{commit}:{path}"), as_version=4))
        row = edition._asdict() | {"cells": " ".join(sorted(edition.cells))}
        if row not in rows:
            rows.append(row)
    return rows


if __name__ == "__main__":
    table = {lesson.name: editions(f"notebooks/{lesson.name}") for lesson in notebooks()}
    UNSTAMPED.write_text(json.dumps(table, indent=1) + "\n")
