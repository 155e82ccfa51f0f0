"""The marks in a notebook's metadata, which say what of the lesson goes on which slide.

A mark points at a passage or a cell by quoting a few of its words. It has no text of its own, so
the slides say only what the lesson says.
"""

import re
from dataclasses import dataclass, field
from html import unescape

from nbformat import NotebookNode

from ..editions import is_lab, title_of

MARKS = "lecture"  # the key in the notebook's metadata
PARTS = {
    "question": "The question",
    "idea": "The idea",
    "data": "On real data",
    "breaks": "Where it breaks",
    "summary": "Summary",
}
OUTPUTS = {"picture": "image/png", "table": "text/html", "printed": "stream"}
FOLDED = {"explanation", "hint", "solution"}  # the tags of cells that give answers away
SENTENCE_END = re.compile(r"""(?<!et al)[.?!][*)"”]*(?=\s+[^a-z\s])|(?=\n)|\Z""")
HEADING = re.compile(r"^#+ (?:Lab: )?(.*)", re.MULTILINE)


class MarkError(ValueError):
    """A mark that does not point at exactly one thing in its notebook."""


@dataclass(frozen=True)
class Place:
    """A cell's number in the notebook, and a position in its source."""

    cell: int
    start: int


@dataclass(frozen=True)
class Prose:
    markdown: str


@dataclass(frozen=True)
class Code:
    source: str


@dataclass(frozen=True)
class Output:
    output: NotebookNode


@dataclass(frozen=True)
class StoredLab:
    """A lab's call, its stored picture, and what its steps ask, without the answers."""

    source: str
    still: NotebookNode
    steps: list[str]


Piece = Prose | Code | Output


@dataclass
class Slide:
    part: str
    title: str = ""
    lab: StoredLab | None = None
    pieces: list[Piece] = field(default_factory=list)


def slides_of(notebook: NotebookNode) -> list[Slide]:
    """Follow a notebook's marks. A notebook without any gets a slide for each lab."""
    slides: list[Slide] = []
    for mark in notebook.metadata.get(MARKS) or _labs_alone(notebook):
        kind, _, words = mark.strip().partition(" ")
        try:
            if kind == "slide":
                slides.append(_new_slide(words))
            elif not slides:
                raise MarkError("The first mark must begin a slide, as `slide question` does.")
            else:
                _add(slides[-1], notebook, kind, words)
        except MarkError as error:
            raise MarkError(f"In “{title_of(notebook)}”, at `{mark.strip()}`: {error}") from None
    return slides


def _labs_alone(notebook: NotebookNode) -> list[str]:
    marks = ["slide question", f"title {title_of(notebook)}"]
    for cell in filter(is_lab, notebook.cells):
        marks += ["slide idea", f"lab {cell.source.removeprefix('dt.labs.').partition('(')[0]}"]
    return marks


def _new_slide(part: str) -> Slide:
    if part not in PARTS:
        raise MarkError(f"A slide is one of these: {', '.join(PARTS)}.")
    return Slide(part)


def _add(slide: Slide, notebook: NotebookNode, kind: str, words: str) -> None:
    if kind == "title":
        if not _places(notebook, "markdown", words):
            raise MarkError("A title must be words of the lesson, exactly as they stand there.")
        slide.title = words
        return
    if kind == "lab":
        if slide.lab:
            raise MarkError("A slide has room for one lab. Begin another slide.")
        place = _only_place(notebook, "code", f"dt.labs.{words}(")
        slide.lab = _stored_lab(notebook, place.cell)
    elif kind == "text":
        first_words, _, last_words = words.partition(" ... ")
        place = _only_place(notebook, "markdown", first_words)
        rest = notebook.cells[place.cell].source[place.start :]
        slide.pieces.append(Prose(_sentences(rest, last_words or first_words)))
    elif kind == "paragraph":
        place = _only_place(notebook, "markdown", words)
        slide.pieces.append(Prose(_paragraph(notebook.cells[place.cell].source, place.start)))
    elif kind == "code":
        place = _only_place(notebook, "code", words)
        slide.pieces.append(Code(notebook.cells[place.cell].source))
    elif kind in OUTPUTS:
        place = _only_place(notebook, "code", words)
        slide.pieces += _outputs(notebook.cells[place.cell], kind)
    else:
        kinds = ", ".join(["slide", "title", "text", "paragraph", "lab", "code", *OUTPUTS])
        raise MarkError(f"A mark begins with one of these: {kinds}.")
    slide.title = slide.title or _heading_above(notebook, place)


def _places(notebook: NotebookNode, cell_type: str, words: str) -> list[Place]:
    places = []
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type == cell_type and FOLDED.isdisjoint(cell.metadata.get("tags", [])):
            matches = re.finditer(re.escape(words), cell.source)
            places += [Place(number, match.start()) for match in matches]
    return places


def _only_place(notebook: NotebookNode, cell_type: str, words: str) -> Place:
    places = _places(notebook, cell_type, words)
    if not places:
        raise MarkError(f"No {cell_type} cell has these words. Quote them as the source has them.")
    if len(places) > 1:
        raise MarkError(f"These words occur {len(places)} times. Quote more of them.")
    return places[0]


def _sentences(text: str, last_words: str) -> str:
    """Cut the text off at the end of the first sentence that has these words."""
    if last_words not in text:
        raise MarkError(f"“{last_words}” does not follow in the same cell.")
    last_letter = text.index(last_words) + len(last_words.rstrip('*)"”')) - 1
    end = next(SENTENCE_END.finditer(text, last_letter))
    passage = text[: end.end()]
    if passage.count("**") % 2 or passage.replace(r"\$", "").count("$") % 2:
        raise MarkError(f"This cuts through bold type or a formula: {passage}")
    return passage


def _paragraph(source: str, position: int) -> str:
    """Return all that lies between two blank lines: a paragraph, a list, a table or a formula."""
    return source[:position].rpartition("\n\n")[2] + source[position:].partition("\n\n")[0]


def _outputs(cell: NotebookNode, kind: str) -> list[Output]:
    outputs = [
        Output(output)
        for output in cell.outputs
        if OUTPUTS[kind] in output.get("data", [output.output_type])
    ]
    if not outputs:
        raise MarkError(f"That cell has no stored output of the kind `{kind}`.")
    return outputs


def _stored_lab(notebook: NotebookNode, number: int) -> StoredLab:
    cell = notebook.cells[number]
    fold = notebook.cells[number + 1].source.replace("<span>$</span>", "$")
    steps = [unescape(step) for step in re.findall(r"<li><i>(.*?)</i><br>", fold)]
    return StoredLab(cell.source, cell.outputs[-1], steps)


def _heading_above(notebook: NotebookNode, place: Place) -> str:
    headings = []
    for number, cell in enumerate(notebook.cells[: place.cell + 1]):
        if cell.cell_type == "markdown":
            end = place.start if number == place.cell else None
            headings += HEADING.findall(cell.source[:end])
    return headings[-1] if headings else title_of(notebook)
