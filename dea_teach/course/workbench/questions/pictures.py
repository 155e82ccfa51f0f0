"""Figures in the words of the answers that they stand beside."""

from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from ....base.result import Result
from ....inference.result import Bootstrap
from ....plots.results import plot
from ....plots.theme import INK, SKY, Picture, canvas, describe
from ....stochastic.result import StochasticFrontier


def scores_picture(result: Result, column: str, name: str) -> Picture:
    """The library's figure of scores or of their intervals, with `name` in place of `column`."""
    picture = plot(result)
    if column != name:
        for text in picture.findobj(Text):
            if text.get_text() in (column, f"mean {column}"):
                text.set_text(text.get_text().replace(column, name))
    if isinstance(result, Bootstrap):
        picture.axes[0].set_title("How sure is each unit's score?", loc="left")
        picture.caption = (
            f"Each unit's {name} as estimated, and the 95% interval for its true value. The "
            "longer the line, the less the data say about that unit."
        )
    return picture


def residuals_picture(frontier: StochasticFrontier) -> Picture:
    """The skew that tells waste from luck. It shows no efficiencies, so it suits any fit."""
    residuals = frontier.table["residual"]
    picture, (ax,) = canvas()
    ax.hist(residuals - residuals.mean(), bins="auto", color=SKY)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.axvline(0, color=INK, linewidth=1)
    describe(
        ax,
        "Who makes less, or more, than their inputs suggest?",
        "output against the usual for such inputs (logarithmic scale)",
        "rows of the data",
    )
    picture.caption = (
        "At 0 a unit makes the usual output for its inputs, and at -0.1 about 10% less. Luck alone "
        "would spread the units evenly to both sides, and waste would draw out the left side."
    )
    return picture


def empty_picture() -> Picture:
    """What stands in the figure's place when an answer has no numbers."""
    picture, (ax,) = canvas(size=(6, 0.6))
    ax.set_axis_off()
    describe(ax, "There is nothing to draw.")
    picture.caption = "No figure."
    return picture
