"""Tests of returns to scale: for the whole technology, and unit by unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..lp.pseudo import as_distances, moved, own_distances
from ..lp.terms import TECHNOLOGIES, TOLERANCE, Matrix, Orientation, Returns
from ..measures.comparison import Comparison, periods
from ..measures.scale import Scale
from ..samples.checks import unit_name
from ..samples.messages import (
    NoSolutionWarning,
    count,
    listing,
    require_choice,
    require_count,
    require_share,
    warn,
)
from ..samples.progress import progress
from ..samples.result import Result
from ..samples.sample import Sample
from ..samples.seeds import Seed, seeded
from .intervals import quantile
from .result import Bootstrap
from .scheme import require_room
from .schemes.scores import require_inefficiency
from .smoothing import Bandwidth, as_option, chosen, rule_for_distances, smooth_draws


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ReturnsTest(Result):
    """The result of `returns_to_scale_test`."""

    null: Returns
    orientation: Orientation
    n_resamples: int
    bandwidth: Bandwidth
    rng: Seed
    _replicates: Matrix

    @property
    def replicates(self) -> pd.DataFrame:
        """The statistic where the null is true: a column for each row of `.table`."""
        return pd.DataFrame(self._replicates.copy(), columns=self._table.index).rename_axis(
            "resample"
        )

    def _sentence(self) -> str:
        return (
            f"The statistic is the mean of {self.null.upper()} over VRS efficiency. If the "
            "technology had "
            f"{TECHNOLOGIES[self.null]}, the chance of one this low would be p_value; below "
            "'critical', "
            "the null is rejected at 5%."
        )


def returns_to_scale_test(
    sample: Sample,
    *,
    null: Returns = "crs",
    orientation: Orientation = "input",
    n_resamples: int = 2000,
    bandwidth: Bandwidth = None,
    rng: Seed = None,
) -> ReturnsTest:
    """Test the whole technology against variable returns (Simar and Wilson 2002).

    Parameters
    ----------
    sample : Sample
        A panel is tested period by period.
    null : {"crs", "nirs"}
    orientation : {"input", "output"}
    n_resamples : int
        Smoothed resamples, drawn from the frontier of the null hypothesis.
    bandwidth : float, optional
        As for `bootstrap`.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    Result
        `.table` has the `statistic`, its 5% `critical` value and the `p_value`; `.replicates`
        has its values under the null.

    Examples
    --------
    >>> import dea_teach as dt
    >>> test = returns_to_scale_test(dt.load("electricity"), n_resamples=99, rng=0)
    >>> print(test.table.loc["crs", "statistic"].round(3))
    0.944
    """
    require_choice("null", null, ("crs", "nirs"))
    require_choice("orientation", orientation, ("input", "output"))
    require_count("n_resamples", n_resamples, 19)
    generator, seed = seeded(rng)
    under_null, variable = (
        as_distances(Comparison(sample, rts).radial(orientation).score, orientation)
        for rts in (null, "vrs")
    )
    parts = periods(sample)
    require_room(n_resamples, len(parts), "")
    for period, rows in parts.items():
        require_inefficiency(under_null[rows] == 1, period)
    h = chosen(
        bandwidth, {period: rule_for_distances(under_null[rows]) for period, rows in parts.items()}
    )
    data = [
        (sample.x[rows], sample.y[rows], under_null[rows], h[period])
        for period, rows in parts.items()
    ]
    replicates = np.empty((n_resamples, len(parts)))
    for resample in progress(range(n_resamples), "Resampling"):
        for column, (x, y, own, width) in enumerate(data):
            (drawn,) = smooth_draws(generator, own, width, 1)
            pseudo = moved(x, y, drawn / own, orientation)
            far, near = (own_distances(*pseudo, rts, orientation) for rts in (null, "vrs"))
            replicates[resample, column] = np.mean(near / far)
    statistic = np.array([np.mean(variable[rows] / under_null[rows]) for rows in parts.values()])
    index = (
        pd.Index([null], name="null")
        if sample.period is None
        else pd.Index(list(parts), name=sample.period)
    )
    as_low = (replicates <= statistic + TOLERANCE).sum(axis=0)
    return ReturnsTest(
        sample=sample,
        null=null,
        orientation=orientation,
        n_resamples=n_resamples,
        bandwidth=as_option(h),
        rng=seed,
        _replicates=replicates,
        _table=pd.DataFrame(
            {
                "statistic": statistic,
                "critical": quantile(replicates, 0.05),
                "p_value": (1 + as_low) / (1 + n_resamples),
            },
            index,
        ),
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LocalReturnsTest(Result):
    """The result of `local_returns_test`."""

    level: float
    _interval: str

    def _sentence(self) -> str:
        return (
            f"Each unit's returns as estimated, and by two tests from {self._interval} bounds, "
            "at a "
            f"nominal {100 * self.level:g}% overall ({100 * _each_step(self.level):.2g}% a "
            "step). There, "
            "'constant' means only 'not rejected'. Neither test keeps to its level: prefer "
            "returns_to_scale_test."
        )


def _each_step(level: float) -> float:
    """Two chances of this size add up to `level`."""
    return 1 - np.sqrt(1 - level)


def local_returns_test(boot: Bootstrap, *, level: float = 0.05) -> LocalReturnsTest:
    """Test each unit's returns to scale, as Löthgren and Tambour (1996) do.

    The nested test finds decreasing returns if the upper bound on CRS over NIRS efficiency is
    below 1, and otherwise increasing returns if that on scale efficiency is. The elasticity test
    finds them if the bounds on both elasticities lie on one side of 1.

    Parameters
    ----------
    boot : Result
        `bootstrap` of a `scale` result. Its kind of interval gives the bounds.
    level : float
        The nominal chance of wrongly rejecting constant returns, over both steps.

    Returns
    -------
    Result
        `.table` has the estimated `returns`, the verdicts `nested_test` and `elasticity_test`
        ("undefined" where a needed bound does not exist), and the four one-sided bounds.

    Examples
    --------
    >>> import warnings, dea_teach as dt
    >>> with warnings.catch_warnings(action="ignore"):
    ...     boot = dt.bootstrap(dt.scale(dt.load("schools")), n_resamples=50, rng=0)
    >>> len(local_returns_test(boot).table)
    70
    """
    if not (isinstance(boot, Bootstrap) and isinstance(boot.result, Scale)):
        raise TypeError("local_returns_test needs dt.bootstrap(dt.scale(sample)).")
    require_share("level", level, 0.05)
    low, high = (
        ends.reshape(4, -1)
        for ends in boot._scheme.ends(
            boot.interval, boot._replicates, slice(None), _each_step(level)
        )
    )
    scale, least, most, nirs = high[0], low[1], high[2], high[3]
    below, above = 1 - TOLERANCE, 1 + TOLERANCE
    nested = np.select(
        [np.isnan(nirs), nirs < below, np.isnan(scale), scale < below],
        ["undefined", "decreasing", "undefined", "increasing"],
        "constant",
    )
    # Without an upper elasticity the frontier is vertical, which rejects nothing.
    lacking = np.isnan(least) | (
        np.isnan(most) & boot.result.table["elasticity_upper"].notna().to_numpy()
    )
    elastic = np.select(
        [least > above, most < below, lacking],
        ["increasing", "decreasing", "undefined"],
        "constant",
    )
    table = pd.DataFrame(
        {
            "returns": boot.result.table["returns"],
            "nested_test": nested,
            "elasticity_test": elastic,
            "nirs_ratio_at_most": nirs,
            "scale_efficiency_at_most": scale,
            "elasticity_at_least": least,
            "elasticity_at_most": most,
        }
    )
    if len(undefined := table.index[(nested == "undefined") | (elastic == "undefined")]):
        warn(
            f"A test is 'undefined' for {count(len(undefined), 'unit')} "
            f"({listing(map(unit_name, undefined), most=5)}): "
            "all replicates lie on one side of the estimate, or have no solution, so there is "
            f"no {boot.interval!r} bound.",
            NoSolutionWarning,
        )
    return LocalReturnsTest(sample=boot.sample, level=level, _interval=boot.interval, _table=table)
