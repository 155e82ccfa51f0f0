"""What the marks select, and what each lesson's deck must have."""

import re

import nbformat
import pytest
from lessons import NOTEBOOKS, cells
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from dea_teach.course.commands.editions import is_lab, read_lesson
from dea_teach.course.commands.lecture.deck import still_deck
from dea_teach.course.commands.lecture.marks import MarkError, Output, Prose, slides_of
from dea_teach.course.commands.lecture.server import live_notebook

each_lesson = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
PROSE = """## Scores

A plant scored 0.80 (Ray et al. 2005), e.g. last year. **Was that good?** It cost $x. y$ in all.

$$a = b$$

### Lab: waste

- One is idle.
- Two are idle."""


def marked(*marks):
    printed = new_output("stream", text="0.5")
    lesson = [
        new_markdown_cell("# 9. A question"),
        new_markdown_cell(PROSE),
        new_code_cell("print(score)", outputs=[printed]),
        new_markdown_cell("The secret answer.", metadata={"tags": ["solution"]}),
    ]
    return slides_of(new_notebook(cells=lesson, metadata={"lecture": list(marks)}))


@pytest.mark.parametrize(
    ("mark", "passage", "title"),
    [
        ("text A plant", "A plant scored 0.80 (Ray et al. 2005), e.g. last year.", "Scores"),
        ("text **Was", "**Was that good?**", "Scores"),
        ("text **Was that good?**", "**Was that good?**", "Scores"),
        ("text last year ... good", "last year. **Was that good?**", "Scores"),
        ("text It cost", "It cost $x. y$ in all.", "Scores"),
        ("paragraph = b", "$$a = b$$", "Scores"),
        ("paragraph Two are", "- One is idle.\n- Two are idle.", "waste"),
    ],
)
def test_a_mark_selects_a_passage_under_its_heading(mark, passage, title):
    (slide,) = marked("slide idea", mark)
    assert slide.pieces == [Prose(passage)]
    assert slide.title == title


def test_an_output_comes_without_its_code():
    (slide,) = marked("slide data", "printed print(score)", "title last year")
    assert [piece.output.text for piece in slide.pieces] == ["0.5"]
    assert slide.title == "last year"


@pytest.mark.parametrize(
    ("mark", "complaint"),
    [
        ("text idle", "occur 2 times"),
        ("text The secret", "No markdown cell"),
        ("text Was that", "cuts through bold"),
        ("text It cost ... A plant", "does not follow"),
        ("title My own words", "words of the lesson"),
        ("picture print(score)", "no stored output"),
        ("lab nowhere", "No code cell"),
        ("slide ending", "question, idea"),
        ("figure print", "begins with one of"),
    ],
)
def test_a_bad_mark_is_named_with_its_lesson(mark, complaint):
    with pytest.raises(MarkError, match=f"9. A question.*{re.escape(mark)}.*{complaint}"):
        marked("slide idea", mark)


def test_a_lesson_that_is_not_yet_marked_shows_its_labs():
    lesson = read_lesson(NOTEBOOKS[4])
    del lesson.metadata["lecture"]
    titles = [slide.title for slide in slides_of(lesson) if slide.lab]
    assert titles == ["catching up, and a moving frontier", "Out of reach", "The round trip"]


@each_lesson
def test_every_lab_is_run_for_its_slide(path):
    slides = slides_of(read_lesson(path))
    run = nbformat.reads(live_notebook(path).decode(), 4).cells[1:]
    assert {cell.source for cell in run} == {cell.source for cell in filter(is_lab, cells(path))}
    assert all(slides[cell.metadata.slide].lab.source == cell.source for cell in run)


@each_lesson
def test_a_still_deck_fetches_nothing_and_has_no_raw_tex(path):
    page = still_deck(path).decode()
    assert not re.findall(r'src="(?!data:)|<link[^>]*href="(?!data:)|url\(|\.ipynb"', page)
    slides = page.partition("<main")[2].partition("</main>")[0]
    assert not re.findall(r"\$\$|\\[a-z]+|<mi>&amp;", re.sub("(?s)<pre.*?</pre>", "", slides))


@each_lesson
def test_a_deck_is_a_whole_lecture(path):
    slides = slides_of(read_lesson(path))
    assert slides[0].part == "question" and slides[0].pieces
    assert slides[-1].part == "summary" and slides[-1].pieces
    assert all(slide.lab or slide.pieces for slide in slides)
    page = still_deck(path).decode()
    if any("$$" in cell.source for cell in cells(path, "markdown")):
        assert re.search('<math[^>]*display="block"', page)
    elif path.name[:2] not in ("00", "13"):  # these two lessons have no mathematics
        assert "<math" in page
    if path.name[:2] != "00":  # it is a tour of the course, and teaches no method
        assert any(slide.part == "breaks" for slide in slides)
    on_real_data = [slide for slide in slides if slide.part == "data"]
    results = [piece for slide in on_real_data for piece in slide.pieces]
    has_output = any(isinstance(piece, Output) for piece in results)
    assert has_output or any(slide.lab for slide in on_real_data)
