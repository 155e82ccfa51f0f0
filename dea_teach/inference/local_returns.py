"""Löthgren and Tambour's (1996) tests of returns to scale, unit by unit."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.arguments import require_share
from ..base.arrays import TOLERANCE, Vector
from ..base.errors import NoSolutionWarning, warn
from ..base.result import SampleResult
from ..base.wording import count, listing, unit_name
from ..measures.scale import Scale
from .result import Bootstrap, one_sided_bounds
from .schemes.scale import ScaleQuantities

BELOW_ONE = 1 - TOLERANCE
ABOVE_ONE = 1 + TOLERANCE


class LocalReturnsTest(SampleResult):
    """The result of `local_returns_test`."""

    level: float
    _interval: str

    def _sentence(self) -> str:
        if self._interval == "cautious":
            return (
                "In 'nested_test' a unit keeps its estimated returns if the cautious interval for "
                f"its scale efficiency lies below 1, at the {100 * self.level:g}% level. There, "
                "'constant' means only 'not rejected'. For the elasticities, see the "
                "bootstrap's .elasticity."
            )
        return (
            f"Each unit's returns as estimated, and by two tests from {self._interval} bounds, at "
            f"a nominal {100 * self.level:g}% overall ({100 * _level_of_step(self.level):.2g}% a "
            "step). There, 'constant' means only 'not rejected'. Neither test keeps to its level: "
            "bootstrap with method='cautious'."
        )


def local_returns_test(boot: Bootstrap, *, level: float = 0.05) -> LocalReturnsTest:
    """Test each unit's returns to scale, as Löthgren and Tambour (1996) do.

    The nested test finds decreasing returns if the upper bound on CRS over NIRS efficiency is
    below 1, and otherwise increasing returns if that on scale efficiency is. The elasticity test
    finds them if the bounds on both elasticities lie on one side of 1.

    Parameters
    ----------
    boot : Result
        `bootstrap` of a `scale` result. Its kind of interval gives the bounds. With
        method="cautious" the test keeps its level; it then has one step, and no elasticity test.
    level : float
        The nominal chance of wrongly rejecting constant returns, over both steps.

    Returns
    -------
    Result
        `.table` has the estimated `returns`, the verdicts `nested_test` and `elasticity_test`
        ("undefined" where a needed bound does not exist), and the four one-sided bounds.

    Notes
    -----
    Each of the two steps has the level a = 1 - sqrt(1 - level), so that a + (1 - a) a = level.
    The bounds are one-sided, and each leaves the chance a beyond it.

    References
    ----------
    Löthgren and Tambour (1996), "Scale efficiency and scale elasticity in DEA-models: a
    bootstrapping approach", Stockholm School of Economics. The tests are in sections 4.1 and 4.2,
    where the two ratios are the reciprocals of ours.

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
    if boot.method == "cautious":
        table = _cautious_test(boot, level)
    else:
        table = _published_tests(boot, level)
    return LocalReturnsTest(sample=boot.sample, level=level, _interval=boot.interval, _table=table)


def _level_of_step(level: float) -> float:
    """The chance of an error in each of two steps that makes `level` for the two together."""
    return 1 - np.sqrt(1 - level)


def _cautious_test(boot: Bootstrap, level: float) -> pd.DataFrame:
    """One step: if scale efficiency is clearly below 1, the estimate says on which side."""
    returns = boot.result.table["returns"]
    log_bound = one_sided_bounds(boot, level / 2).upper
    at_most = np.minimum(np.exp(log_bound), 1)
    return pd.DataFrame(
        {
            "returns": returns,
            "nested_test": returns.where(at_most < BELOW_ONE, "constant"),
            "elasticity_test": "undefined",
            "nirs_ratio_at_most": np.nan,
            "scale_efficiency_at_most": at_most,
            "elasticity_at_least": np.nan,
            "elasticity_at_most": np.nan,
        }
    )


def _published_tests(boot: Bootstrap, level: float) -> pd.DataFrame:
    estimates = boot.result.table
    bounds = one_sided_bounds(boot, _level_of_step(level))
    at_least = ScaleQuantities.from_vector(bounds.lower)
    at_most = ScaleQuantities.from_vector(bounds.upper)
    nested = _nested_test(at_most)
    by_elasticity = _elasticity_test(at_least, at_most, estimates["elasticity_upper"].to_numpy())

    undefined = estimates.index[(nested == "undefined") | (by_elasticity == "undefined")]
    if len(undefined) > 0:
        warn(
            f"A test is 'undefined' for {count(len(undefined), 'unit')} "
            f"({listing(map(unit_name, undefined), most=5)}): all replicates lie on one side of "
            f"the estimate, or have no solution, so there is no {boot.interval!r} bound.",
            NoSolutionWarning,
        )
    return pd.DataFrame(
        {
            "returns": estimates["returns"],
            "nested_test": nested,
            "elasticity_test": by_elasticity,
            "nirs_ratio_at_most": at_most.nirs_ratio,
            "scale_efficiency_at_most": at_most.scale_efficiency,
            "elasticity_at_least": at_least.elasticity_lower,
            "elasticity_at_most": at_most.elasticity_upper,
        }
    )


def _nested_test(at_most: ScaleQuantities) -> NDArray[np.str_]:
    """Section 4.1. A unit gets the verdict of the first condition that it meets."""
    verdicts = [
        # Step 1: does the CRS frontier lie beyond the NIRS frontier here?
        (np.isnan(at_most.nirs_ratio), "undefined"),
        (at_most.nirs_ratio < BELOW_ONE, "decreasing"),
        # Step 2: if not, does it lie beyond the VRS frontier?
        (np.isnan(at_most.scale_efficiency), "undefined"),
        (at_most.scale_efficiency < BELOW_ONE, "increasing"),
    ]
    conditions, names = zip(*verdicts, strict=True)
    return np.select(conditions, names, default="constant")


def _elasticity_test(
    at_least: ScaleQuantities, at_most: ScaleQuantities, upper_estimate: Vector
) -> NDArray[np.str_]:
    """Section 4.2. A unit gets the verdict of the first condition that it meets."""
    lacks_lower_bound = np.isnan(at_least.elasticity_lower)
    # Without an estimate of the upper elasticity the frontier is vertical, which rejects nothing.
    lacks_upper_bound = np.isnan(at_most.elasticity_upper) & ~np.isnan(upper_estimate)
    verdicts = {
        "increasing": at_least.elasticity_lower > ABOVE_ONE,
        "decreasing": at_most.elasticity_upper < BELOW_ONE,
        "undefined": lacks_lower_bound | lacks_upper_bound,
    }
    return np.select(list(verdicts.values()), list(verdicts), default="constant")
