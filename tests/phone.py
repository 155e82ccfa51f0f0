"""A phone's screen, for the browser tests of the handout and of the website."""

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True}


def too_wide_for_a_phone(page):
    """With every fold open: the page, if it is laid out for a wider screen, and any formula or
    picture that is cut off. Tables and code scroll by themselves.
    """
    return page.evaluate(
        """(screen) => {
            document.querySelectorAll("details").forEach(fold => fold.open = true);
            const tooWide = [];
            if (document.documentElement.scrollWidth > screen) tooWide.push("the page");
            for (const part of document.querySelectorAll("math, math *, img")) {
                const whole = part.closest("math[display=block], p, li, td, div");
                const box = part.getBoundingClientRect();
                const room = whole.getBoundingClientRect();
                const isInk = part.matches("mi, mn, mo, mtext, img") && box.width > 0;
                if (isInk && (box.left < room.left - 1 || box.right > room.right + 1)) {
                    tooWide.push(part.alt ?? part.closest("math").textContent);
                }
            }
            return [...new Set(tooWide)];
        }""",
        PHONE["viewport"]["width"],
    )
