"""Nothing is missing from the built site."""

import pytest
from lessons import NOTEBOOKS

import dea_teach as dt
from website.building import ROOT
from website.links import Page


@pytest.fixture(scope="module")
def anchors(site):
    return {anchor for path in site.glob("reference/*.html") for anchor in Page(path).anchors}


@pytest.mark.parametrize(
    "module", [dt, dt.lp, dt.simulate, dt.labs], ids=lambda module: module.__name__
)
def test_every_public_name_is_in_the_reference_and_has_a_docstring(module, anchors):
    assert module.__all__
    for name in module.__all__:
        full_name = f"{module.__name__}.{name}"
        assert full_name in anchors or f"module-{full_name}" in anchors
        assert getattr(module, name).__doc__, full_name


def test_the_reference_has_methods_and_the_tables_of_results(anchors):
    endings = {".".join(anchor.split(".")[-2:]) for anchor in anchors}
    assert {"Sample.subset", "Sample.from_arrays", "World.draw", "SimulatedSample.truth"} <= endings
    assert {"Efficiency.peers", "Efficiency.table", "Bootstrap.with_interval"} <= endings
    assert "Picture.add_axes" not in endings, "That is matplotlib's to describe."


def test_the_menu_has_every_lesson_and_every_page_of_the_manual(site):
    sources = [*NOTEBOOKS, *ROOT.glob("docs/*.md")]
    sources += [ROOT / "data" / "README.md", ROOT / "notebooks" / "glossary.md"]
    pages = {path.relative_to(ROOT).with_suffix(".html").as_posix() for path in sources}
    assert pages <= Page(site / "search.html").links  # a page with no links but the menu's
