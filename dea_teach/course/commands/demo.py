"""`dea-teach demo`: a lesson as a lecture, with its labs live, for a projector."""

import tempfile
from pathlib import Path

from ..catalogue import notebooks
from .warm_up import warming_up


def start_demo(number: int | None, port: int, browser: bool) -> None:
    """Serve all the lectures, and begin at the one with this number, or else at the contents."""
    # Only now, since every other command would have to wait for Voilà's import.
    from .lecture.server import CONTENTS_ADDRESS, LESSON_ADDRESS, live_notebook, serve

    if number is None:
        first_page = CONTENTS_ADDRESS
    else:
        first_page = LESSON_ADDRESS.format(notebooks()[number].stem)
    with warming_up(), tempfile.TemporaryDirectory(prefix="dea-demo-") as folder:
        for path in notebooks():
            Path(folder, path.name).write_bytes(live_notebook(path))
        serve(Path(folder), first_page, port, browser)
