"""`dea-teach lab`: copy what is missing, and open the course in JupyterLab."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..catalogue import notebooks
from .copy import add_what_is_missing, offer_new_editions
from .warm_up import warming_up


def _option_name(option: str) -> str:
    """Return "root_dir" for "--ServerApp.root_dir=course", and "ip" for "--ip"."""
    dotted_name = option.partition("=")[0]
    return dotted_name.split(".")[-1].lstrip("-")


def _default_options(folder: Path, options: Sequence[str]) -> list[str]:
    """Return those of our options that the user has not given. Jupyter refuses one given twice."""
    given = {_option_name(option) for option in options}
    defaults = []
    if "ip" not in given:
        defaults.append("--ip=127.0.0.1")
    if given.isdisjoint({"root_dir", "notebook-dir", "notebook_dir"}):
        defaults.append(f"--ServerApp.root_dir={folder}")
    if "default_url" not in given:
        defaults.append(f"--LabApp.default_url=/lab/tree/{notebooks()[0].name}")
    return defaults


def _switch_off_news() -> None:
    """Switch off Jupyter's offer of news, which would cover a corner of every lab.

    Only the default changes, and only in this process: what the user chose in Settings still holds.
    """
    theirs = os.environ.get("JUPYTER_CONFIG_PATH")
    ours = str(Path(__file__).parent / "jupyter")
    os.environ["JUPYTER_CONFIG_PATH"] = f"{theirs}{os.pathsep}{ours}" if theirs else ours


def start_lab(folder: Path, solutions: bool, options: Sequence[str]) -> None:
    """Fill the folder, and serve it. One that was made without solutions stays so."""
    from jupyterlab.labapp import LabApp

    add_what_is_missing(folder, solutions, command="lab")
    offer_new_editions(folder)
    _switch_off_news()
    with warming_up():
        LabApp.launch_instance([*_default_options(folder, options), *options])
