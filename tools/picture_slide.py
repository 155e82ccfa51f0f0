"""Save the README's picture of a slide: lesson 4's first lab, live, with its first step shown."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from lecturing import chromium_page, demo, wait_for_labs  # noqa: E402

if __name__ == "__main__":
    with demo("4") as server, chromium_page() as page:
        page.goto(server.address)
        wait_for_labs(page)
        while not page.locator(".current .dea-board").count():
            page.keyboard.press("PageDown")
        page.get_by_role("button", name="Show me").click()
        page.locator(".current .dea-outcome").wait_for()
        page.keyboard.press("Escape")
        page.mouse.move(0, 0)
        page.screenshot(path=ROOT / "docs" / "slide.png")
