"""One look for every figure, in Okabe and Ito's colour-blind-safe colours."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from io import BytesIO
from itertools import cycle
from typing import Any, Literal, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, LayoutEngine
from numpy.typing import ArrayLike

from .fonts import falling_back, provide_for
from .spots import Grip, Settings, Space, Spots

BLUE = "#0072B2"
SKY = "#56B4E9"
ORANGE = "#E69F00"
RED = "#D55E00"
GREEN = "#007F5C"
PURPLE = "#CC79A7"
INK = "#222222"
GREY = "#767676"
PALE = "#C8C8C8"
MIST = "#E9F5FC"  # the inside of a box or a violin
DPI = 120
SIZE = (8.6, 4.3)  # inches
TEXT = 11  # points

Place = Literal[
    "upper left",
    "upper center",
    "upper right",
    "center left",
    "center",
    "center right",
    "lower left",
    "lower center",
    "lower right",
]


class Picture(Figure):
    """A figure that a notebook shows without pyplot, with a `caption` that says what is in it."""

    caption = "A figure"

    def __init__(
        self,
        size: tuple[float, float],
        layout: LayoutEngine | Literal["none", "constrained"] = "none",
    ) -> None:
        # matplotlib takes "none", though its types leave that out.
        super().__init__(size, DPI, facecolor="white", layout=layout)  # type: ignore[arg-type]
        self.spots: list[Spots] = []
        self.grips: list[Grip] = []
        self.spaces: list[Space] = []
        self.facts: dict[str, object] = {}  # what a lab's steps may ask about the picture

    def draw(self, renderer: RendererBase) -> None:
        with falling_back(self):
            super().draw(renderer)

    def png(self) -> bytes:
        """Return the figure as the contents of a PNG file."""
        buffer = BytesIO()
        self.savefig(buffer, format="png", dpi=DPI, metadata={"Software": None})
        return buffer.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.png(), {"width": shown_width(self)}

    def __repr__(self) -> str:
        return self.caption

    __str__ = __repr__


def shown_width(figure: Figure) -> int:
    """The figure's width in the CSS pixels of a page."""
    return round(96 * figure.get_figwidth())


def name_units(
    ax: Axes,
    points: ArrayLike,
    units: Iterable[Hashable],
    details: Callable[[int], str] | None = None,
    click: Callable[[Any], Settings] | None = None,
    sizes: ArrayLike = 0,
) -> None:
    """Say which unit is drawn at each point, for a highlight or a pointer to find. See `Spots`."""
    spots = Spots(ax, np.asarray(points, float), list(units), details, click, sizes)
    cast(Picture, ax.figure).spots.append(spots)


def grip(ax: Axes, point: ArrayLike, name: str, to: Callable[[float, float], Settings]) -> None:
    """Say that a point can be dragged. See `Grip`."""
    cast(Picture, ax.figure).grips.append(Grip(ax, point, name, to))


def click_on_space(ax: Axes, to: Callable[[float, float], Settings]) -> None:
    """Say what a click on the panel's empty space does. See `Space`."""
    cast(Picture, ax.figure).spaces.append(Space(ax, to))


def literal(text: object) -> str:
    """A user's text, safe from matplotlib's reading of $...$ as a formula."""
    provide_for(str(text))
    return str(text).replace("$", r"\$")


def palette(groups: Iterable[object]) -> dict[object, str]:
    """Give each group a colour, in the order of first appearance."""
    colours = cycle([BLUE, ORANGE, GREEN, SKY, PURPLE, GREY])
    return {group: next(colours) for group in dict.fromkeys(groups)}


def dress(ax: Axes) -> None:
    """Give a panel our look: white, with two grey axes."""
    ax.set_facecolor("white")
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelcolor=INK, labelsize=TEXT - 1)


def panels(picture: Picture, widths: Sequence[float]) -> list[Axes]:
    """Add a row of panels, with these relative widths."""
    grid = picture.subplots(1, len(widths), squeeze=False, width_ratios=widths)
    axes = list(grid[0])
    for ax in axes:
        dress(ax)
    return axes


def canvas(
    widths: Sequence[float] = (1,), size: tuple[float, float] = SIZE
) -> tuple[Picture, list[Axes]]:
    """Make a picture and its panels, side by side, with margins that fit their labels."""
    picture = Picture(size, ConstrainedLayoutEngine(h_pad=0.1, w_pad=0.1))
    return picture, panels(picture, widths)


def describe(ax: Axes, title: str, x: object = "", y: object = "") -> None:
    """Write a panel's title and the names of its axes."""
    # A given y spares matplotlib the search for one, which is a fifth of a lab's drawing time.
    ax.set_title(literal(title), loc="left", fontsize=TEXT + 1, color=INK, y=1.0, pad=10)
    ax.set_xlabel(literal(x), fontsize=TEXT, color=INK)
    ax.set_ylabel(literal(y), fontsize=TEXT, color=INK)


def key(ax: Axes, place: Place, columns: int = 1, title: str | None = None) -> None:
    """Put a legend inside a panel."""
    legend = ax.legend(
        loc=place,
        ncols=columns,
        title=title,
        alignment="left",
        fontsize=TEXT - 1,
        labelcolor=INK,
        facecolor="white",
        edgecolor="none",
        framealpha=0.9,
    )
    legend.get_title().set(color=INK, fontsize=TEXT - 1)


def key_below(picture: Picture, columns: int) -> None:
    """Put one legend under all the panels."""
    picture.legend(loc="outside lower center", ncols=columns, frameon=False, labelcolor=INK)
