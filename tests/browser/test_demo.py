"""A real browser, without a network, on the lectures that `dea-teach demo` serves."""

import re
import time
from contextlib import suppress

import psutil
import pytest
from browsing import PATIENCE, centre
from lecturing import chromium_page, demo, wait_for_labs
from lessons import NOTEBOOKS
from playwright.sync_api import expect

from dea_teach.course.commands.lecture.deck import still_deck


@pytest.fixture(scope="module")
def lectures():
    with demo("1") as server:
        yield server


@pytest.fixture
def page(chromium):
    expect.set_options(timeout=1000 * PATIENCE)
    with chromium_page(chromium) as page:
        yield page


def number_shown(page):
    return int(re.search(r"(\d+) / \d+$", page.locator(".current > footer").inner_text())[1])


def turn_to(page, selector):
    """Go on, as with a clicker, to the next slide that has such an element."""
    for _ in page.locator(".slide").all():
        if page.locator(f".current {selector}").count():
            return page.locator(".current")
        page.keyboard.press("PageDown")
    pytest.fail(f"No later slide has {selector}.")


def is_wholly_on_screen(page):
    """Measure all that the slide shows, without the deck's own idea of what fits."""
    return page.evaluate(
        """() => {
            const footer = document.querySelector(".current > footer").getBoundingClientRect();
            return [...document.querySelectorAll(".current .body :is(p, li, img, math, button)")]
                .map((element) => element.getBoundingClientRect())
                .every((box) => box.top >= 0 && box.bottom <= footer.top + 2
                    && box.left >= 0 && box.right <= innerWidth);
        }"""
    )


def kernels_of(server):
    kernels = set()
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.NoSuchProcess):
            if "ipykernel_launcher" in child.cmdline():
                kernels.add(child.pid)
    return kernels


def wait_for_kernels(server, number, besides):
    # Less than the minute after which the server would clear idle kernels away in any case.
    deadline = time.monotonic() + 30
    while len(kernels_of(server) - besides) != number:
        assert time.monotonic() < deadline, kernels_of(server)
        time.sleep(0.2)


def test_a_whole_lecture_is_given_by_keyboard_without_a_network(page, lectures):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(lectures.address, wait_until="commit")
    expect(page.locator(".current h1")).to_contain_text("1. ")
    assert page.locator(".is-live").count() == 0, "The first slide must not wait for the labs."
    wait_for_labs(page)

    n_slides = page.locator(".slide").count()
    programs = []
    for screen in [{"width": 1280, "height": 720}, {"width": 1920, "height": 1080}]:
        page.set_viewport_size(screen)
        page.keyboard.press("Home")
        for number in range(1, n_slides + 1):
            assert number_shown(page) == number
            assert is_wholly_on_screen(page), (number, screen)
            assert not re.search(r"\$\$|\\[a-z]+", page.locator(".current").inner_text())
            programs += page.locator(".current:has(.dea-board) mtable").all_text_contents()
            page.keyboard.press("ArrowRight")
        assert page.locator(".current .with-lab").count() == 0
        expect(page.locator(".current h1")).to_have_text("Summary")
    assert any(re.search("minimise.*θ.*subject.to.*∑.*λ.*≤", text, re.S) for text in programs)
    assert all(re.match(rf"(blob:)?{re.escape(lectures.root)}|data:", url) for url in requested)

    page.keyboard.press("Home")
    slide = turn_to(page, "[aria-label='Drag C']")
    status = slide.get_by_role("status")
    expect(status).to_contain_text("3.5 / 7 = 0.50")
    start = centre(slide.get_by_label("Drag C"))
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(start[0] + 900, start[1], steps=5)
    page.mouse.up()
    expect(status).to_contain_text("3.5 / 13")
    slide.get_by_role("button", name="Everyone's").click()
    expect(slide.get_by_role("button", name="Everyone's")).to_have_class(re.compile("mod-info"))
    assert "Answer" not in slide.inner_text()
    slide.get_by_role("button", name="Reveal").click()
    expect(slide).to_contain_text("Answer: Only C's.")
    assert slide.locator(".dea-board img").bounding_box()["width"] > 1200


@pytest.mark.parametrize("control", ["[role=slider]", ".dea-grip"])
def test_an_arrow_moves_a_control_and_the_clicker_still_turns_the_page(page, lectures, control):
    page.goto(lectures.address, wait_until="commit")
    page.goto(f"{lectures.root}voila/render/04_malmquist.ipynb")
    wait_for_labs(page)
    slide = turn_to(page, control)
    number = number_shown(page)
    status = slide.get_by_role("status")
    opening = status.inner_text()
    slide.locator(control).first.focus()
    for _ in range(5):
        page.keyboard.press("ArrowRight")
    expect(status).not_to_have_text(opening)
    assert number_shown(page) == number

    sliders = page.locator(".dea-controls").first.get_by_role("slider", include_hidden=True)
    moved = sliders.first.get_attribute("aria-valuenow")
    page.keyboard.press("PageDown")
    assert number_shown(page) == number + 1
    if control == "[role=slider]":  # a ring's move may still be on its way to the sliders
        assert sliders.first.get_attribute("aria-valuenow") == moved
    page.keyboard.press("ArrowRight")
    assert number_shown(page) == number + 2
    page.reload(wait_until="commit")
    assert number_shown(page) == number + 2


def test_going_from_lesson_to_lesson_leaves_one_kernel(page, lectures):
    of_earlier_tests = kernels_of(lectures)
    page.goto(lectures.address, wait_until="commit")
    for number in [1, 2, 3]:  # these are left while their labs are starting
        expect(page.locator(".current h1")).to_contain_text(f"{number}. ")
        page.keyboard.press("n")
    expect(page.locator(".current h1")).to_contain_text("4. ")
    wait_for_labs(page)
    wait_for_kernels(lectures, 1, besides=of_earlier_tests)
    page.keyboard.press("c")
    page.wait_for_url("**/contents")
    wait_for_kernels(lectures, 0, besides=of_earlier_tests)


def test_the_contents_need_the_token_fit_a_projector_and_lead_to_the_lectures(page):
    with demo() as server:
        assert server.root.startswith("http://127.0.0.1:")
        for address in ["", "contents", "voila/render/04_malmquist.ipynb"]:
            page.goto(server.root + address)
            assert "Malmquist" not in page.inner_text("body"), "It must ask for the token."
        page.goto(server.address)
        assert "token" not in page.url
        links = page.get_by_role("link").all()
        assert len(links) == len(NOTEBOOKS)
        assert all(link.bounding_box()["height"] > 20 for link in links)
        assert page.evaluate("document.documentElement.scrollHeight") <= 720
        links[0].click()
        wait_for_labs(page)
        expect(turn_to(page, ".dea-lab").get_by_role("button", name="Show me")).to_be_visible()
        n_pages = len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))
        assert n_pages == page.locator(".slide").count()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_still_slide_fits_and_prints_on_a_page_of_its_own(page, path, tmp_path):
    file = tmp_path / "deck.html"
    file.write_bytes(still_deck(path))
    page.goto(file.as_uri())
    n_slides = page.locator(".slide").count()
    for number in range(1, n_slides + 1):
        assert is_wholly_on_screen(page), number
        page.keyboard.press("PageDown")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == n_slides
