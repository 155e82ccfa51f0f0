"""Save contact sheets of lessons' slides, and list those that overflow or have small type.

python tools/look_at_slides.py 4 5
python tools/look_at_slides.py 4 --live
"""

import argparse
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from io import BytesIO
from itertools import chain, count
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, ViewportSize

from dea_teach.course.catalogue import notebooks
from dea_teach.course.commands.lecture.deck import STILL_ADDRESS, still_deck

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from lecturing import chromium_page, demo, wait_for_labs

SCREENS: list[ViewportSize] = [{"width": 1280, "height": 720}, {"width": 1920, "height": 1080}]
SMALL = 20  # pixels of a screen that is 720 high; beside a lab, 18 will do
SMALL_BESIDE_A_LAB = 18
TILE_WIDTH = 800
TILE_HEIGHT = 450
GAP = 8
COLUMNS = 2
TILES_ON_A_SHEET = 8
TYPE_SIZE = """() => {
    const areas = [...slides[current].querySelectorAll(".fits")];
    const sizes = areas.map((area) => parseFloat(getComputedStyle(area).fontSize));
    return Math.round(Math.min(...sizes) * 720 / innerHeight);
}"""


def faults_of(page: Page) -> list[str]:
    """Say what is wrong with the slide that the page shows."""
    faults = []
    if page.evaluate("isOverfull(slides[current])"):
        faults.append("overflows")
    size = page.evaluate(TYPE_SIZE)
    has_lab = page.locator(".current .with-lab").count() > 0
    if size < (SMALL_BESIDE_A_LAB if has_lab else SMALL):
        faults.append(f"has small type ({size} pixels in 720)")
    return faults


def save_sheets(pictures: list[bytes], stem: Path) -> None:
    for number, first in zip(count(1), range(0, len(pictures), TILES_ON_A_SHEET)):
        tiles = pictures[first : first + TILES_ON_A_SHEET]
        rows = (len(tiles) + COLUMNS - 1) // COLUMNS
        size = (COLUMNS * (TILE_WIDTH + GAP), rows * (TILE_HEIGHT + GAP))
        sheet = Image.new("RGB", size, "grey")
        for place, png in enumerate(tiles):
            row, column = divmod(place, COLUMNS)
            tile = Image.open(BytesIO(png)).resize((TILE_WIDTH, TILE_HEIGHT))
            sheet.paste(tile, (column * (TILE_WIDTH + GAP), row * (TILE_HEIGHT + GAP)))
        path = Path(f"{stem}-{number}.png")
        sheet.save(path, compress_level=1)
        print(path)


def reveal_steps(page: Page) -> Iterator[str]:
    """Show the answer to each step of the slide's live lab, and yield a name for that state."""
    task = page.locator(".current .dea-task")
    if not task.count():
        return
    answer = page.locator(".current .dea-outcome")
    n_steps = int(re.findall(r"Step \d+ of (\d+)", task.inner_text())[0])
    for number in range(1, n_steps + 1):
        task.get_by_role("button", name=re.compile("^(Reveal|Show me)$")).click()
        answer.wait_for()
        yield f", step {number}"
        task.get_by_role("button", name=re.compile("^(Next|Start again)$")).click()
        answer.wait_for(state="detached")
        page.evaluate("fit(slides[current])")


def look(page: Page, lesson: int, screens: list[ViewportSize], folder: Path) -> list[str]:
    """Go through the deck that the page has open, on each screen, and return its faults."""
    faults = []
    for screen in screens:
        page.set_viewport_size(screen)
        pictures = []
        for index in range(page.locator(".slide").count()):
            page.evaluate("show", index)
            # Steps can be slow, and a slide is laid out alike on both screens.
            steps = reveal_steps(page) if screen == screens[0] else []
            for step in chain([""], steps):
                where = f"Lesson {lesson}, slide {index + 1}{step}, at {screen['width']}"
                for fault in faults_of(page):
                    print(f"{where}, {fault}.")
                    faults.append(fault)
                if step in ("", ", step 1"):
                    pictures.append(page.screenshot(type="jpeg", quality=90))
        save_sheets(pictures, folder / f"{lesson:02}-{screen['width']}")
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description="Look at every slide of some lessons.")
    parser.add_argument("lessons", type=int, nargs="+", choices=range(len(notebooks())))
    parser.add_argument("--folder", type=Path, default=Path("build/slides"))
    parser.add_argument("--live", action="store_true", help="run the labs, and reveal each step")
    parser.add_argument("--quick", action="store_true", help="only at 1280 by 720")
    arguments = parser.parse_args()
    screens = SCREENS[:1] if arguments.quick else SCREENS
    folder = arguments.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    faults = []
    with ExitStack() as stack:
        page = stack.enter_context(chromium_page())
        if arguments.live:
            server = stack.enter_context(demo())
            page.goto(server.address)
        for lesson in arguments.lessons:
            path = notebooks()[lesson]
            if arguments.live:
                page.goto(f"{server.root}voila/render/{path.name}")
                wait_for_labs(page)
            else:
                file = folder / STILL_ADDRESS.format(path.stem)
                file.write_bytes(still_deck(path))
                page.goto(file.as_uri())
            faults += look(page, lesson, screens, folder)
    if faults:
        sys.exit(f"Faults: {len(faults)}.")
    print("Every slide fits, in large type.")


if __name__ == "__main__":
    main()
