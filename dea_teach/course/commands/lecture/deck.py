"""A lesson's slides as one web page, which needs neither a kernel nor a network."""

import re
from base64 import b64decode
from html import escape
from io import BytesIO
from pathlib import Path

from nbconvert.filters.markdown_mistune import MarkdownWithMath
from nbformat import NotebookNode
from PIL import Image

from ...catalogue import methods_of, notebooks
from ..editions import COURSE, read_lesson, title_of
from ..exporter import Typesetter
from ..formulas import UNWRAPPED_STYLE
from .marks import PARTS, Code, Output, Piece, Prose, Slide, StoredLab, slides_of

HERE = Path(__file__).parent
STILL_ADDRESS = "{}_slides.html"
LONGEST_LINE = 80  # characters; printed lines that are longer wrap, or the type would be small
WIDE = 1.5  # width over height; a picture that is narrower has its text beside it, and not below


def deck(path: Path, address: str, contents: str) -> str:
    """Return the slides with their style and script, for the body of a page.

    `address` leads to another lesson's deck, with {} for its notebook's name. `contents` leads to
    the list of lessons.
    """
    notebook = read_lesson(path)
    slides = slides_of(notebook)
    sections = []
    for number, slide in enumerate(slides, start=1):
        above = methods_of(path).rstrip(".") if number == 1 else PARTS[slide.part]
        footer = (
            f"<footer><b>{escape(above)}</b><span>{escape(title_of(notebook))}</span>"
            f'<i role="note"></i>'
            f"{_navigation(path, address, contents)}{number} / {len(slides)}</footer>"
        )
        sections.append(_section(slide, footer))
    style = UNWRAPPED_STYLE + (HERE / "deck.css").read_text("utf-8")
    script = (HERE / "deck.js").read_text("utf-8")
    return (
        f'<style>{style}</style><main id="deck">{"".join(sections)}</main><script>{script}</script>'
    )


def head(path: Path) -> str:
    title = escape(f"{title_of(read_lesson(path))} · {COURSE}")
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<link rel="icon" href="data:,"></head>'
    )


def still_deck(path: Path) -> bytes:
    """Return the whole page, with each lab as its stored picture, and the handout's links."""
    slides = deck(path, STILL_ADDRESS, "index.html")
    return f"{head(path)}<body>{slides}</body></html>".encode()


def _navigation(path: Path, address: str, contents: str) -> str:
    links = f'<a href="{contents}" data-key="c">Contents</a>'
    later = [lesson for lesson in notebooks() if lesson.name > path.name]
    if later:
        links += f'<a href="{address.format(later[0].stem)}" data-key="n">Next lesson</a>'
    return (
        f'<nav>{links}<button data-turn="-1" aria-label="Previous slide">‹</button>'
        '<button data-turn="1" aria-label="Next slide">›</button></nav>'
    )


def _section(slide: Slide, footer: str) -> str:
    title = _typeset(slide.title[:1].upper() + slide.title[1:], inline=True)
    pieces = "".join(map(_piece, slide.pieces))
    if slide.lab:
        body = f'<div class="body with-lab">{_lab_with_notes(slide.lab, pieces)}</div>'
    elif tall := [piece for piece in slide.pieces if _is_tall_picture(piece)]:
        others = "".join(_piece(piece) for piece in slide.pieces if piece is not tall[0])
        notes = f'<div class="notes">{others}</div>' if others else ""
        body = f'<div class="body side-by-side fits">{_piece(tall[0])}{notes}</div>'
    else:
        body = f'<div class="body fits">{pieces}</div>'
    return f'<section class="slide {slide.part}"><h1>{title}</h1>{body}{footer}</section>'


def _is_tall_picture(piece: Piece) -> bool:
    if not isinstance(piece, Output) or "image/png" not in piece.output.get("data", {}):
        return False
    picture = Image.open(BytesIO(b64decode(piece.output.data["image/png"])))
    return picture.width < WIDE * picture.height


def _typeset(markdown: str, inline: bool = False) -> str:
    # A link would lead to a notebook, which the deck does not have beside it.
    markdown = re.sub(r"\[([^\]]+)\]\([\w.#-]+\.(?:ipynb|md)[^)]*\)", r"\1", markdown)
    if inline:
        markdown = re.sub(r"^(\d+)\.", r"\1\\.", markdown)  # or a lesson's number begins a list
    html = str(MarkdownWithMath(renderer=Typesetter(escape=False)).render(markdown)).strip()
    # A browser would begin a line with the comma that follows a formula.
    html = re.sub(
        r"<math(?:(?!</math>).)*</math>[,.;:)]", r'<span class="unbroken">\g<0></span>', html
    )
    return html.removeprefix("<p>").removesuffix("</p>") if inline else html


def _piece(piece: Piece) -> str:
    if isinstance(piece, Prose):
        return _typeset(piece.markdown)
    if isinstance(piece, Code):
        return f"<pre>{escape(piece.source)}</pre>"
    output = piece.output
    if output.output_type == "stream":
        text = output.text.rstrip()
        kind = "long" if max(map(len, text.splitlines())) > LONGEST_LINE else "short"
        return f'<pre class="{kind}">{escape(text)}</pre>'
    if "image/png" in output.data:
        return f"<figure>{_image(output)}</figure>"
    return f'<div class="table">{output.data["text/html"]}</div>'


def _image(output: NotebookNode) -> str:
    caption = escape(output.data["text/plain"])
    return f'<img alt="{caption}" src="data:image/png;base64,{output.data["image/png"]}">'


def _lab_with_notes(lab: StoredLab, pieces: str) -> str:
    """Lay out a lab's still in two columns. Each has an empty place for the live lab."""
    steps = "".join(f"<li>{escape(step)}</li>" for step in lab.steps)
    caption = escape(lab.still.data["text/plain"])
    notes = f'<div class="notes">{pieces}</div>' if pieces else ""
    live = '<div class="live"></div>'
    left = f'<div class="still">{_image(lab.still)}<p>{caption}</p></div>{live}{notes}'
    right = f'<ol class="still">{steps}</ol>{live}'
    return f'<div class="column left fits">{left}</div><div class="column right fits">{right}</div>'
