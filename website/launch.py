"""The box under a lesson's title, with its methods and the ways to run it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from dea_teach.course.catalogue import methods_of

from .building import ROOT

PLACEHOLDER = "OWNER/REPOSITORY"  # as docs/setup.md writes it


@dataclass(frozen=True)
class Repository:
    """A repository on GitHub. Its `name` is "owner/repository"."""

    name: str

    @classmethod
    def at(cls, address: str) -> Self:
        match = re.fullmatch(r"https://github\.com/([\w-]+/[\w.-]+?)(\.git)?/?", address)
        if match is None:
            raise ValueError(
                f"{address!r} is not the address of a repository on GitHub, where Colab must find "
                f"the lessons. Write it as https://github.com/{PLACEHOLDER}, or leave it out."
            )
        return cls(match[1])

    def on_binder(self, lesson: Path) -> str:
        opening = f"lab/tree/notebooks/{lesson.name}"
        return f"https://mybinder.org/v2/gh/{self.name}/HEAD?urlpath={opening}"

    def on_colab(self, lesson: Path) -> str:
        notebook = f"{self.name}/blob/HEAD/notebooks/{lesson.name}"
        return f"https://colab.research.google.com/github/{notebook}"

    def colab_cell(self) -> str:
        """The cell that installs the course on Colab, which the manual gives."""
        manual = (ROOT / "docs" / "setup.md").read_text("utf-8")
        cell = "\n".join(re.findall(r"^%pip install .*", manual, re.MULTILINE))
        if PLACEHOLDER not in cell:
            raise ValueError(f"docs/setup.md has no line `%pip install` with {PLACEHOLDER}.")
        return cell.replace(PLACEHOLDER, self.name)


def launch_box(lesson: Path, repository: Repository | None) -> str:
    """Return the box as MyST Markdown. Without a repository it has no buttons."""
    parts = [
        f"**{methods_of(lesson).strip()}**",
        "This page shows the lesson with its stored results. To move a lab or check an answer, "
        "[run the notebook](../docs/setup.md).",
    ]
    if repository is not None:
        parts += [
            f'<a class="launch" href="{repository.on_binder(lesson)}">Open in Binder</a> '
            f'<a class="launch" href="{repository.on_colab(lesson)}">Open in Colab</a>',
            "<details><summary>On Colab, run this cell first</summary>",
            f"```text\n{repository.colab_cell()}\n```",
            "</details>",
        ]
    return "\n\n".join(["````{container} launch-box", *parts, "````"])
