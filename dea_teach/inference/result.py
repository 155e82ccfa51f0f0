"""The result of any bootstrap: its replicates, and its table for any kind of interval."""

from copy import copy
from dataclasses import field, replace
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
import pandas as pd

from ..base.arguments import require_choice
from ..base.arrays import TOLERANCE, Matrix
from ..base.display import View
from ..base.result import Result, SampleResult
from ..base.seeds import Seed
from ..base.wording import count
from ..measures.changes import INDICES
from ..measures.malmquist import Malmquist
from ..samples.sample import Sample
from .elasticity import ELASTICITY_NOTE, ElasticityBootstrap
from .intervals import Interval
from .period_means import WHERE_TO_LOOK, period_means
from .scheme import Scheme, check_interval
from .schemes.cautious import Cautious
from .table import Tails, tabulate, tails, warn_of_holes

MEANING_OF_STATUS = {
    "capped": "few units are like these, so the interval says only how far off units tend to be",
    "unbounded": "too many subsamples cannot reach these units, so the data set no limit",
}
STAR_LEVELS = (0.9, 0.95)


class Resampled(Result):
    """Replicates, with the table for one kind and level of interval."""

    n_resamples: int
    confidence_level: float
    interval: str
    rng: Seed
    _method: str
    _scheme: Scheme
    _replicates: Matrix
    _table: pd.DataFrame = field(default_factory=pd.DataFrame)  # `tabulated` fills it

    @property
    def replicates(self) -> pd.DataFrame:
        """A row for each resample, and a column for each row of `.table`."""
        shown = self._scheme.shown(self._replicates)
        replicates = pd.DataFrame(shown, columns=self._scheme.layout.labels, copy=False)
        return replicates.rename_axis("resample")

    def with_interval(
        self, interval: str | None = None, *, confidence_level: float | None = None
    ) -> Self:
        """The same replicates, with another kind or level of interval.

        Examples
        --------
        >>> import dea_teach as dt
        >>> boot = dt.bootstrap_t([2, 3, 5, 7, 11, 13, 17, 19], np.mean, rng=0)
        >>> narrower = boot.with_interval("percentile", confidence_level=0.8)
        >>> narrower.replicates.equals(boot.replicates)
        True
        """
        level = self.confidence_level if confidence_level is None else confidence_level
        kind = check_interval(type(self._scheme), self._method, interval or self.interval, level)
        changed = replace(self, interval=kind, confidence_level=level)
        return tabulated(changed, warn_of_unsolved=False)  # the first table has done so

    def _tails(self, level: float) -> Tails:
        return tails(level)

    def _model_caveat(self) -> str:
        """What is wrong with this method for this model in particular, if anything."""
        return ""

    def _sentence(self) -> str:
        opening = (
            f"From lower to upper is a {100 * self.confidence_level:g}% {self.interval} interval, "
            f"from {count(self.n_resamples, 'resample')}"
        )
        estimated = self._table[self._table["estimate"].notna()]
        if self._method == "cautious":
            notes = [f"{opening}.", *_notes_on_status(estimated), self._scheme.caveat]
        else:
            notes = [
                f"{opening} ({self._method}); corrected is the estimate less its bias.",
                self._scheme.caveat,
                self._model_caveat(),
                *_notes_on_replicates(estimated),
            ]
        return " ".join(note for note in notes if note)

    def _shown(self) -> View:
        view = super()._shown()
        if self._method == "cautious":  # it is made for its interval, and its bias is rough
            return view._replace(table=view.table[["estimate", "lower", "upper", "status"]])
        return view._replace(table=view.table.loc[:, :"upper"])


def _notes_on_status(table: pd.DataFrame) -> list[str]:
    n_rows = table["status"].value_counts()
    return [
        f"The status is {status!r} in {n_rows[status]:,} of {count(len(table), 'row')}: {meaning}."
        for status, meaning in MEANING_OF_STATUS.items()
        if status in n_rows
    ]


def _notes_on_replicates(table: pd.DataFrame) -> list[str]:
    notes = []
    n_slight = int((~table["worth_correcting"]).sum())
    if n_slight > 0:
        where = "Here" if len(table) == 1 else f"In {n_slight:,} of {count(len(table), 'row')}"
        notes.append(
            f"{where} the bias is too small to be worth correcting, by Simar and Wilson's rule."
        )

    n_incomplete = int((table["no_solution"] > 0).sum())
    if n_incomplete > 0:
        notes.append(f"Some replicates had no solution in {count(n_incomplete, 'row')}.")

    if "dropped" in table and not table.empty:
        notes.append(
            f"Conditioning dropped up to {table['dropped'].max():,} of a row's replicates: "
            "see the column 'dropped'."
        )

    n_unbounded = int(np.isinf(table["upper"]).sum())
    if n_unbounded > 0 and len(table) > 1:
        notes.append(f"The interval has no upper end in {count(n_unbounded, 'row')}.")
    return notes


AnyResampled = TypeVar("AnyResampled", bound=Resampled)


def tabulated(result: AnyResampled, warn_of_unsolved: bool = True) -> AnyResampled:
    """Return the result with its table filled in."""
    chances = result._tails(result.confidence_level)
    table = tabulate(result._scheme, result._replicates, result.interval, chances)
    warn_of_holes(table, result.interval, result.n_resamples, warn_of_unsolved)
    return replace(result, _table=table)


def one_sided_bounds(result: Resampled, tail: float) -> Interval:
    """Bound all that the scheme estimates, on its own scale, also what its table leaves out."""
    return result._scheme.interval(result.interval, result._replicates, slice(None), tail)


class WrongBootstrapError(TypeError, AttributeError):
    """Only another kind of bootstrap has this table. As an AttributeError, it suits `hasattr`."""


class Bootstrap(Resampled):
    """The result of `bootstrap`."""

    _result: SampleResult
    _elasticities: ElasticityBootstrap | None = None  # which `with_interval` hands on

    if not TYPE_CHECKING:  # or mypy would accept any attribute

        def __getattr__(self, name: str) -> object:
            # Python comes here when a property raises an AttributeError, and drops its message.
            if hasattr(type(self), name):
                return object.__getattribute__(self, name)
            return super().__getattr__(name)

    @property
    def result(self) -> SampleResult:
        """What was resampled."""
        return self._result

    @property
    def sample(self) -> Sample:
        """The sample from which the estimates were made."""
        return self._result.sample

    @property
    def simulated(self) -> bool:
        return self._result.simulated

    @property
    def method(self) -> str:
        """The name of the bootstrap that was used, such as "cautious"."""
        return self._method

    @property
    def bandwidth(self) -> Any:
        """As used: a number, a dict where there are several, or None if nothing was smoothed."""
        return self.settings.get("bandwidth")

    @property
    def settings(self) -> dict[str, object]:
        options = {name: copy(value) for name, value in self._scheme.options.items()}
        return {"method": self._method, **super().settings, **options}

    @property
    def by_period(self) -> pd.DataFrame:
        """Each period's geometric mean of the Malmquist index and of its parts, with an interval.

        The interval is about the mean of these units. That of `dt.asymptotic` is about the mean of
        the population that they were drawn from.

        Examples
        --------
        >>> import dea_teach as dt
        >>> indices = dt.malmquist(dt.simulate.World(n=20, periods=3).draw(0))
        >>> boot = dt.bootstrap(indices, method="cautious", n_resamples=99, rng=0)
        >>> list(boot.by_period.loc[2].index)
        ['malmquist', 'efficiency_change', 'technical_change']
        """
        if not (isinstance(self._result, Malmquist) and isinstance(self._scheme, Cautious)):
            raise WrongBootstrapError(
                "by_period is for a bootstrap of dt.malmquist with method='cautious'."
            )
        return period_means(self._result, self._scheme, self._replicates, self.confidence_level)

    @property
    def elasticity(self) -> pd.DataFrame:
        """A confidence interval for the scale elasticity at each unit's projection.

        Beside the two estimates stand `lower`, `upper` and `status`. Returns increase where `lower`
        is above 1, and decrease where `upper` is below 1. The status is "unbounded" where too many
        subsamples cannot reach the unit. Then `upper` is infinite, but `lower` may still tell.

        Each interval is for one unit, and not for all at once. Those of the largest units can fall
        short of their level. The subsamples are scored when this is first asked for, and then serve
        every level of `with_interval`.

        Examples
        --------
        >>> import warnings, dea_teach as dt
        >>> with warnings.catch_warnings(action="ignore"):
        ...     sizes = dt.scale(dt.simulate.World(n=40, elasticity=0.7).draw(0))
        >>> boot = dt.bootstrap(sizes, method="cautious", n_resamples=99, rng=0)
        >>> list(boot.elasticity)
        ['elasticity_lower', 'elasticity_upper', 'lower', 'upper', 'status']
        """
        if self._elasticities is None:
            raise WrongBootstrapError(
                "Intervals for the scale elasticity come from "
                "dt.bootstrap(dt.scale(sample), method='cautious'), and from no other bootstrap."
            )
        return self._elasticities.intervals(self.confidence_level)

    def _sentence(self) -> str:
        if isinstance(self._result, Malmquist) and self._method == "cautious":
            return f"{super()._sentence()} {WHERE_TO_LOOK}"
        if self._elasticities is None:
            return super()._sentence()
        return f"{super()._sentence()} {ELASTICITY_NOTE}"

    def stars(self, measure: str = "malmquist") -> pd.DataFrame:
        """Malmquist indices as Simar and Wilson (1999) lay them out: units by periods, as text.

        One star marks an index whose 90% interval leaves out 1, and two stars its 95% interval.

        Examples
        --------
        >>> import dea_teach as dt
        >>> panel = dt.simulate.World(n=20, periods=3).draw(0)
        >>> dt.bootstrap(dt.malmquist(panel), n_resamples=99, rng=0).stars().shape
        (20, 2)
        """
        indices = self._result
        if not isinstance(indices, Malmquist):
            raise TypeError("stars() is for a bootstrap of dt.malmquist.")
        require_choice("measure", measure, INDICES)
        text = indices.table[measure].map("{:.3f}".format, na_action="ignore").astype(object)
        for level in STAR_LEVELS:
            table = tabulate(self._scheme, self._replicates, self.interval, self._tails(level))
            limits = table.xs(measure, level="measure")
            leaves_out_one = (limits["lower"] > 1 + TOLERANCE) | (limits["upper"] < 1 - TOLERANCE)
            text[leaves_out_one] += "*"
        grid = text.unstack().reindex(index=indices.by_unit.index, columns=indices.by_period.index)
        return grid.fillna("")

    def _model_caveat(self) -> str:
        free_disposal_hull = getattr(self._result, "rts", None) == "fdh"
        if free_disposal_hull and self._method.startswith("smoothed"):
            return (
                "Under the free disposal hull, smoothing has no theory behind it: in simulations "
                "its 95% intervals for scores covered less than half the time."
            )
        return ""
