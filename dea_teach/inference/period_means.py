"""Cautious intervals for each period's geometric mean of the Malmquist index and of its parts.

The truth is the mean over the units that were observed, so the only error is the frontiers'. For
the mean over the population that they were drawn from, see `asymptotic`.

The steps are those of `schemes/cautious.py`, with two changes:

- D is the change in the mean logarithm, over all the units that have an index in that period.
- The factor is s / (1 - s) for the parts too. A single unit's parts take a smaller one, but with
  that the means' coverage fell to 88% in simulations.

A subsample that cannot reach one of those units has no mean, and counts as infinitely far off.
Leaving the unit out would change what is averaged. Under variable returns that happens in most
subsamples, so the intervals then have no limits.
"""

import numpy as np
import pandas as pd

from ..base.arrays import Matrix
from ..base.errors import NoSolutionWarning, warn
from ..base.findings import Finding, for_programmers, joined
from ..base.wording import listing, period_name
from ..measures.changes import INDICES, pairs_of
from ..measures.malmquist import Malmquist
from .schemes.cautious import Cautious, error_ratio, quantile_of_size

WHERE_TO_LOOK = (
    "The intervals for these units' means are in .by_period. They need constant returns. In "
    "simulations, 95% intervals for the mean parts covered as little as 91% where few units lay "
    "near the frontier and all caught up fast."
)


def period_means(
    result: Malmquist, scheme: Cautious, replicates: Matrix, level: float
) -> pd.DataFrame:
    """A row for each later period and each measure, with the mean and its interval."""
    means = result.by_period
    steps = pairs_of(result).step
    has_index = result.table[INDICES].notna().all(axis=1).to_numpy()
    D_of_units = scheme.differences(replicates)

    allowances = pd.DataFrame(np.nan, means.index, INDICES)
    for stratum in scheme.measure.strata:
        counted = stratum.rows[has_index[stratum.rows]]
        if len(counted) == 0:
            continue
        period = means.index[steps[counted[0]]]
        for place, quantity in enumerate(scheme.measure.quantities):
            D = D_of_units[:, place, counted].mean(axis=1)
            s = error_ratio(stratum.n_units, scheme.kappa, quantity.rate)
            allowances.loc[period, quantity.name] = s / (1 - s) * quantile_of_size(D, level)

    rows = pd.MultiIndex.from_product([means.index, INDICES], names=[means.index.name, "measure"])
    estimate = means[INDICES].to_numpy().ravel()
    allowance = allowances.to_numpy().ravel()
    statuses = {"no estimate": np.isnan(estimate), "unbounded": np.isinf(allowance)}
    table = {
        "estimate": estimate,
        "lower": estimate * np.exp(-allowance),
        "upper": estimate * np.exp(allowance),
        "status": np.select(list(statuses.values()), list(statuses), default="ok"),
    }
    limits = pd.DataFrame(table, rows)
    _warn_if_unbounded(limits, result)
    return limits


def _warn_if_unbounded(limits: pd.DataFrame, result: Malmquist) -> None:
    periods = limits[limits["status"] == "unbounded"].index.unique(level=0)
    if len(periods) == 0:
        return
    if result.rts == "crs":
        remedy = "Look for zeros in the data, and for a period with very few units."
    else:
        remedy = Finding(
            "That is usual without constant returns",
            for_programmers(": use dt.malmquist(sample, rts='crs')"),
            ".",
        )
    trouble = (
        f"The means' intervals have no limits in {listing(map(period_name, periods), most=4)}, "
        f"because too many subsamples cannot reach some unit."
    )
    warn(joined(trouble, remedy), NoSolutionWarning)
