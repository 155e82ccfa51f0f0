"""What makes a build fail, and what the repository's address adds."""

import nbformat
import pytest
from lessons import NOTEBOOKS

from website.building import build
from website.launch import Repository, launch_box
from website.links import Page, broken_links
from website.sources import lesson_page

LESSON = NOTEBOOKS[4]


def build_one_page(folder, markdown):
    sources = folder / "sources"
    sources.mkdir()
    (sources / "index.md").write_text("# Front\n\n```{toctree}\npage\n```\n")
    (sources / "page.md").write_text(f"# Page\n\n{markdown}\n")
    return build(sources, folder / "site")


def test_a_broken_link_or_anchor_in_markdown_fails_the_build(tmp_path, capfd):
    links = "[a](lost.md) [b](index.md#nowhere) [c](#neither) ![d](gone.png) [e](index.md#front)"
    assert not build_one_page(tmp_path, links)
    faults = capfd.readouterr().err
    for name in ["lost", "nowhere", "neither", "gone.png"]:
        assert name in faults
    assert "front" not in faults


def test_a_broken_link_in_html_fails_the_build(tmp_path, capfd):
    assert not build_one_page(tmp_path, '<a href="lost.html">a</a>')
    assert "page.html: the link lost.html leads to no file." in capfd.readouterr().err


def test_only_the_broken_links_and_anchors_are_named(tmp_path):
    (tmp_path / "other page.html").write_text('<p id="here">')
    (tmp_path / "index.html").write_text(
        '<a href="other%20page.html#here"><a href="#"><a href="https://example.org/page">'
        '<a href="other%20page.html#there"><img src="gone.png">'
    )
    assert broken_links(tmp_path) == [
        "index.html: the link gone.png leads to no file.",
        "index.html: the link other%20page.html#there leads to no anchor.",
    ]


def test_a_lesson_has_no_button_without_an_address():
    page = lesson_page(LESSON, None)
    assert "mybinder.org" not in page
    assert "colab.research" not in page


@pytest.mark.parametrize("ending", ["", "/", ".git"])
def test_an_address_gives_both_buttons_and_the_cell_that_colab_needs(ending, tmp_path):
    repository = Repository.at(f"https://github.com/an-owner/a.course{ending}")
    box = launch_box(LESSON, repository)
    assert box in nbformat.reads(lesson_page(LESSON, repository), 4).cells[0].source
    assert "--no-deps git+https://github.com/an-owner/a.course\n" in box

    (tmp_path / "box.html").write_text(box)
    notebook = "notebooks/04_malmquist.ipynb"
    assert Page(tmp_path / "box.html").links == {
        f"https://mybinder.org/v2/gh/an-owner/a.course/HEAD?urlpath=lab/tree/{notebook}",
        f"https://colab.research.google.com/github/an-owner/a.course/blob/HEAD/{notebook}",
    }


@pytest.mark.parametrize("address", ["owner/course", "https://example.org/owner/course"])
def test_an_address_that_is_not_on_github_is_refused(address):
    with pytest.raises(ValueError, match="OWNER/REPOSITORY"):
        Repository.at(address)
