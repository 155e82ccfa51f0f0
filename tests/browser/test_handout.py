"""A real browser with no network, on the pages that `dea-teach handout` wrote."""

from itertools import pairwise

from browsing import QUIET, centre
from lessons import NOTEBOOKS
from phone import PHONE, too_wide_for_a_phone
from playwright.sync_api import sync_playwright

from dea_teach.course.commands.handout import web_page, write_handout


def test_the_linear_program_is_typeset_offline_and_folded_text_prints(chromium, tmp_path):
    (path := tmp_path / "lesson.html").write_bytes(web_page(NOTEBOOKS[1], solutions=True))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page, asked = browser.new_page(offline=True), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(path.as_uri())
        assert asked == [path.as_uri()]

        rows = page.locator("math", has_text="minimise").locator("mtr").all()
        left_sides = [row.locator("mtd:nth-child(2) > *").first.bounding_box() for row in rows]
        assert len(rows) == 4 and len({round(box["x"]) for box in left_sides}) == 1
        assert all(centre(a)[1] + 15 < centre(b)[1] for a, b in pairwise(rows))
        weight, subscript = rows[1].locator("msub", has_text="λ").locator("mi").all()
        assert centre(subscript)[1] > centre(weight)[1]

        count = "document.querySelectorAll('details[open]').length"
        page.evaluate(f"addEventListener('beforeprint', () => window.printed = {count})")
        page.pdf()
        assert page.evaluate("printed") == page.locator("details").count() > 10
        assert page.evaluate(count) == 0
        browser.close()


def test_every_page_and_every_formula_fits_a_phone(chromium, tmp_path):
    write_handout(tmp_path, solutions=True)
    decks = set(tmp_path.glob("*_slides.html"))  # which keep the shape of a projector's screen
    pages = sorted(set(tmp_path.glob("*.html")) - decks)
    assert len(pages) == len(NOTEBOOKS) + 2
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(offline=True, **PHONE)
        for path in pages:
            page.goto(path.as_uri())
            assert too_wide_for_a_phone(page) == [], path.name
        browser.close()
