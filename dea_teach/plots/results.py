"""`plot`: the figure that suits each kind of result."""

from functools import singledispatch

from ..base.result import Result
from ..inference.asymptotic import Asymptotic
from ..inference.compare import GroupComparison
from ..inference.local_returns import LocalReturnsTest
from ..inference.permutation import GroupPermutation
from ..inference.result import Bootstrap
from ..inference.returns import ReturnsTest
from ..inference.second_stage import SecondStage
from ..inference.statistic import BootstrapT
from ..measures.aggregate import Aggregate
from ..measures.changes import Changes
from ..measures.directional import Directional
from ..measures.efficiency import Efficiency
from ..measures.evaluate import Evaluation
from ..measures.malmquist import Malmquist
from ..measures.network import NetworkEfficiency
from ..measures.prices import PriceEfficiency
from ..measures.sbm import SlacksBased
from ..measures.scale import Scale
from ..measures.slack import SlackEfficiency
from ..samples.network import Network
from ..samples.sample import Sample
from ..simulate.coverage import Coverage
from ..stochastic.hypotheses import LikelihoodRatio
from ..stochastic.result import RayFrontier, StochasticFrontier
from . import groups, intervals, network, pairs, productivity, scale, scores, stochastic
from .highlights import mark
from .theme import GREY, TEXT, Picture


def plot(result: Result | Sample | Network, *, highlight: object = None) -> Picture:
    """Draw a result, or a sample.

    A sample shows each variable against each other, and rings the units with odd ratios.

    Radial efficiency shows the frontier itself where it fits on paper: one input and one
    output, or the isoquant of two inputs. Otherwise the units are ranked, with their losses
    stacked for cost, revenue and slack efficiency. Groups and periods show their spread.
    Scale is drawn against size; Malmquist indices as their two parts, or over more than two
    periods chained, above a heat map; and a network, or its scores, as a diagram of its nodes.
    A bootstrap shows its intervals, sorted, and a coverage study a ladder of hits and misses.
    A stochastic frontier shows its residuals, and a ray frontier its output set too.
    A cautious bootstrap of scale shows the elasticity's intervals as a band against size.

    Parameters
    ----------
    result : Result, Sample or Network
    highlight : label or list of labels, optional
        Units to mark and name. In a panel, a unit, or a (unit, period).

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it when it ends a cell; `.savefig(path)` writes it.

    Examples
    --------
    >>> import dea_teach as dt
    >>> len(plot(dt.efficiency(dt.load("schools"))).axes)
    1
    """
    picture = _figure(result)
    if highlight is not None:
        mark(picture, highlight)
    if isinstance(result, Result) and result.simulated:
        picture.axes[-1].set_title(
            "simulated data", loc="right", fontsize=TEXT - 1, color=GREY, y=1.0, pad=10
        )
        picture.caption = f"Simulated data. {picture.caption}"
    return picture


@singledispatch
def _figure(result: object) -> Picture:
    raise TypeError(
        f"plot needs a result, such as dt.efficiency(sample), or a dt.Sample, not a "
        f"{type(result).__name__}."
    )


@_figure.register
def _bootstrap(result: Bootstrap) -> Picture:
    # Only under constant returns do the periods' means have intervals with limits.
    is_productivity = isinstance(result.result, Malmquist) and result.result.rts == "crs"
    if is_productivity and result.method == "cautious":
        return productivity.cautious_changes(result)
    return intervals.resampled(result)


_figure.register(Sample, pairs.pair_plot)
_figure.register(Efficiency, scores.radial)
_figure.register(SlacksBased, scores.slacks_based)
_figure.register(Directional, scores.directional)
_figure.register(Evaluation, scores.evaluated)
_figure.register(PriceEfficiency, scores.priced)
_figure.register(SlackEfficiency, scores.slack)
_figure.register(BootstrapT, intervals.histogram)
_figure.register(SecondStage, intervals.coefficients)
_figure.register(Coverage, intervals.ladder)
_figure.register(Aggregate, groups.densities)
_figure.register(GroupPermutation, groups.shuffles)
_figure.register(ReturnsTest, scale.under_the_null)
_figure.register(LocalReturnsTest, scale.verdicts)
_figure.register(Asymptotic, intervals.every_row)
_figure.register(GroupComparison, intervals.every_row)
_figure.register(StochasticFrontier, stochastic.residuals)
_figure.register(RayFrontier, stochastic.ray)
_figure.register(LikelihoodRatio, stochastic.tests)
_figure.register(Scale, scale.against_size)
_figure.register(Changes, productivity.changes)
_figure.register(Network, network.diagram)
_figure.register(NetworkEfficiency, network.with_scores)
