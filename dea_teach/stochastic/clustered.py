"""Standard errors and tests that allow a unit's rows to resemble each other: the sandwich."""

from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.stats.distributions import rv_frozen

from ..base.arrays import Matrix, Rows, Vector
from ..base.errors import DataError
from ..base.findings import Finding, Keyword, for_programmers
from ..base.wording import count
from ..samples.sample import Sample
from .panel import PANEL_ESTIMATORS, unit_numbers

FEWEST_UNITS = 10  # with fewer, no clustered errors are given
ENOUGH_UNITS = 50  # with fewer, the result says that they may be too small

IGNORES_PANEL = Finding(
    "The standard errors ignore the panel: they take a unit's rows to be independent, and are "
    "too small if its waste or luck lasts.",
    for_programmers(" To allow for that, ", Keyword("errors", "clustered", verb="pass"), "."),
)
EFFECTS_FALL_SHORT = (
    "With effects, clustered 95% intervals held the truth in as few as 88% of simulated panels, "
    "even with 100 units, so do not lean on a narrow verdict."
)


class Covariances(NamedTuple):
    """Two covariances of the same estimates."""

    plain: Matrix  # the inverse of the information, which holds if the likelihood is right
    clustered: Matrix


def sandwich(bread: Matrix, gradients: Matrix) -> Matrix:
    """The covariance  G / (G - k) × B (Σ g g') B,  of k estimates from G independent units.

    The `bread` B is the inverse of the information, and `gradients` has a row g for each unit.
    The k estimates make the gradients add up to zero, and so too small. The factor makes up for it.
    """
    n_units, n_parameters = gradients.shape
    influence = gradients @ bread
    return n_units / (n_units - n_parameters) * influence.T @ influence


def clusters(sample: Sample, n_parameters: int) -> Rows:
    """Each row's unit as a number from 0, if the sample has enough units for clustered errors."""
    unit = unit_numbers(sample, "errors='clustered'")
    n_units = unit.max() + 1
    if n_units < FEWEST_UNITS:
        raise DataError(
            f"Clustered errors come from the differences between units, and {n_units} cannot show "
            f"them: they need at least {FEWEST_UNITS}. Add units, or report the estimates without "
            "standard errors."
        )
    if n_units <= n_parameters:
        raise DataError(
            "Clustered errors need more units than parameters, and there are "
            f"{count(n_units, 'unit')} for {n_parameters}. Add units, or use a simpler model."
        )
    return unit


def require_no_lone_unit(columns: Matrix, unit: Rows, sample: Sample) -> None:
    """Refuse a coefficient that one unit alone decides, as it does that of its own dummy.

    That unit's gradient is zero at the estimate, so the sandwich would miss its share of the doubt.
    """
    basis = np.linalg.qr(columns)[0]
    for number, name in enumerate(sample.labels.unique(level=0)):
        # A leverage of 1 means that some combination of the columns is zero in all other units.
        leverage = np.linalg.norm(basis[unit == number], ord=2) ** 2
        if leverage > 1 - 1e-9:
            raise DataError(
                "Clustered errors need every coefficient to rest on several units, and one rests "
                f"on unit {name} alone. Look for a shifter or an effect with a value that no other "
                "unit has. Merge that value with another, or drop the unit."
            )


def ignores_panel(sample: Sample, estimator: str, errors: str) -> bool:
    """Whether a fit takes the rows of one unit to be independent."""
    has_repeated_units = sample.labels.get_level_values(0).has_duplicates
    return has_repeated_units and errors != "clustered" and estimator not in PANEL_ESTIMATORS


def how_to_read(n_units: int) -> str:
    """What a result says of its clustered errors."""
    t = stats.t.ppf(0.975, n_units - 1)
    sentence = (
        f"The standard errors are clustered by unit. With {n_units} units, a 95% interval reaches "
        f"{t:.2f} of them each way."
    )
    if n_units < ENOUGH_UNITS:
        sentence += f" With fewer than {ENOUGH_UNITS} units they can still be too small."
    return sentence


def design_effect_of_skew(residual: Vector, cluster: Rows) -> float:
    """How many times more the residuals' skew varies than it would with independent rows.

    Without inefficiency, the half-normal's likelihood-ratio statistic is in large samples the
    squared sum of the scores  e³ - 3 σ² e  over its variance, where that sum is negative. So the
    statistic is too large by the ratio of the sum's clustered variance to its plain one.
    """
    scores = residual**3 - 3 * np.mean(residual**2) * residual
    by_unit = np.bincount(cluster, scores)
    ratio = np.sum(by_unit**2) / np.sum(scores**2)
    # The ratio is a noisy estimate, and must not make a test bolder than the plain one.
    return max(float(ratio), 1.0)


def clustered_distribution(R: Matrix, covariances: Covariances, n_units: int) -> rv_frozen:
    """The distribution of the likelihood-ratio statistic, under a null that fixes R theta.

    Where a unit's rows are dependent, the statistic is not χ²(q), but a sum of q χ²(1) variables
    with weights. The weights are the eigenvalues of  (R plain R')⁻¹ (R clustered R'),  which say
    how many times too small the plain variances are (Rao and Scott 1984). A multiple of one χ²
    has the same mean and variance as that sum. It becomes an F, as a normal becomes Student's t,
    because the weights are estimated from the units.
    """
    ratio = np.linalg.solve(R @ covariances.plain @ R.T, R @ covariances.clustered @ R.T)
    sum_of_weights = np.trace(ratio)
    sum_of_squared_weights = np.trace(ratio @ ratio)
    degrees_of_freedom = sum_of_weights**2 / sum_of_squared_weights
    return stats.f(degrees_of_freedom, n_units - 1, scale=sum_of_weights)
