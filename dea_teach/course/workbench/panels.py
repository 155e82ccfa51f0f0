"""The lab's panels of text, where a step's warnings and errors become words."""

import io
import warnings
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from zipfile import ZIP_DEFLATED, ZipFile

import ipywidgets as widgets

from ...base.display import NO_MATH
from ...base.findings import finding_of
from ...plots.theme import RED
from .words import in_words

LARGEST_UNZIPPED = 10_000_000  # bytes; a link's whole file is sent to the browser, wanted or not


def _zipped(name: str, data: bytes) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(name, data)
    return file.getvalue()


def download_link(name: str, data: bytes, words: str) -> str:
    """A link that holds the file itself, so that it needs no server. A large file is zipped."""
    if len(data) > LARGEST_UNZIPPED:
        data = _zipped(name, data)
        name = f"{name}.zip"
    return (
        f'<a download="{name}" href="data:application/octet-stream;base64,'
        f'{b64encode(data).decode()}" style="text-decoration: underline; font-weight: bold; '
        f'margin-right: 2em">{words}</a>'
    )


def marked(words: str, role: str = "note") -> str:
    """A paragraph with a red bar beside it."""
    return (
        f'<p role="{role}" style="white-space: pre-wrap; border-left: 4px solid {RED}; '
        f'padding-left: 8px">{escape(words)}</p>'
    )


def _alert(error: Exception) -> str:
    if isinstance(error, ValueError | OSError):
        words = in_words(finding_of(error))
    else:
        words = f"This failed ({type(error).__name__}: {in_words(finding_of(error))})."
    return marked(words, role="alert")


class Panel(widgets.HTML):
    """What one step has to say. `notes` are the warnings of its last run, in words."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: list[str] = []

    def show(self, *parts: str) -> None:
        """Show these pieces of HTML in place of what was there."""
        self.value = (
            f'<div role="status" class="{NO_MATH} jp-RenderedHTMLCommon" '
            f'style="line-height: 1.5; max-width: 800px; overflow-x: auto">{"".join(parts)}</div>'
        )

    def clear(self) -> None:
        self.show()

    @contextmanager
    def collecting(self) -> Iterator[list[str]]:
        """Give a list to fill with HTML. Then show it, with any error and the warnings."""
        parts: list[str] = []
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                yield parts
            except Exception as error:  # JupyterLab would hide it in its log
                parts.append(_alert(error))
        notes = [
            in_words(finding_of(warning.message))
            for warning in caught
            if issubclass(warning.category, UserWarning)
        ]
        self.notes = list(dict.fromkeys(notes))
        parts += [f"<p><b>Note:</b> {escape(note)}</p>" for note in self.notes]
        self.show(*parts)
