"""The built site, in a real browser."""

import re

import pytest
from browsing import QUIET
from lessons import NOTEBOOKS, cells
from phone import PHONE, too_wide_for_a_phone
from playwright.sync_api import expect, sync_playwright

# An unanswered check, a blank for an answer, a comment, or TeX that was not typeset.
NOT_FOR_READERS = r"Not answered\. Replace|Double-click here|<!--|\$\$|\\[a-z%]+"


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def page(browser):
    return browser.new_page()


def test_the_search_finds_malmquist_in_a_lesson_and_in_the_reference(page, address):
    page.goto(address)
    page.get_by_placeholder("Search").fill("Malmquist")
    page.keyboard.press("Enter")
    results = page.locator("#search-results")
    expect(results).to_contain_text("Search finished", timeout=60_000)
    expect(results.locator("a[href^='notebooks/04_malmquist.html']").first).to_be_visible()

    results.get_by_role("link", name="dea_teach.malmquist", exact=True).click()
    expect(page).to_have_url(re.compile(r"reference/measures\.html"))
    expect(page.locator("[id='dea_teach.malmquist']")).to_be_in_viewport(timeout=60_000)


def test_every_page_fits_a_phone_and_fetches_nothing_from_elsewhere(browser, address, site):
    phone = browser.new_page(**PHONE)
    elsewhere = []

    def refuse(route):
        elsewhere.append(route.request.url)
        route.abort()

    phone.route(re.compile(f"^(?!{re.escape(address)})"), refuse)
    faults = {}
    for path in sorted(site.rglob("*.html")):
        name = path.relative_to(site).as_posix()
        phone.goto(address + name)
        if too_wide := too_wide_for_a_phone(phone):
            faults[name] = too_wide
    assert faults == {}
    assert elsewhere == []


def test_a_solution_is_folded_until_it_is_asked_for(page, address):
    page.goto(f"{address}notebooks/01_frontiers.html")
    fold = page.locator("details", has_text="Model answer").first
    expect(fold.locator("pre").first).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("pre").first).to_be_visible()


@pytest.mark.parametrize("lesson", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_has_all_its_formulas_and_pictures_and_nothing_stray(lesson, page, address):
    page.goto(f"{address}notebooks/{lesson.stem}.html")
    article = page.locator("article")

    markdown = "".join(cell.source for cell in cells(lesson, "markdown"))
    assert article.locator("math[display=block]").count() == markdown.count("$$") // 2

    outputs = [output for cell in cells(lesson, "code") for output in cell.outputs]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    descriptions = article.locator("img").evaluate_all(
        "images => images.filter(image => image.naturalWidth > 0).map(image => image.alt)"
    )
    assert len(descriptions) == len(pictures)
    assert [words for words in descriptions if ".png" in words] == []

    article.locator("pre, code").evaluate_all("code => code.forEach(part => part.remove())")
    assert re.findall(NOT_FOR_READERS, article.text_content()) == []
