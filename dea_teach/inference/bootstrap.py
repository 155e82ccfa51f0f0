"""`bootstrap`: choose the scheme that suits a result, and run it."""

import inspect
from collections.abc import Callable, Collection, Mapping
from numbers import Integral
from typing import NamedTuple

from ..base.arguments import require_choice, require_count
from ..base.result import SampleResult
from ..base.seeds import Seed, seeded
from ..base.wording import listing, nearest
from ..measures.aggregate import Aggregate
from ..measures.directional import Directional
from ..measures.efficiency import Efficiency
from ..measures.malmquist import Malmquist, require_radial_index
from ..measures.network import NetworkEfficiency
from ..measures.prices import PriceEfficiency
from ..measures.sbm import SlacksBased
from ..measures.scale import Scale
from ..measures.slack import SlackEfficiency
from .elasticity import ElasticityBootstrap
from .result import Bootstrap, tabulated
from .scheme import Scheme, check_interval, resample
from .schemes import (
    cautious_measures,
    cautious_programs,
    groups,
    malmquist,
    scale,
    slack,
    smoothed,
    subsampling,
)
from .schemes.cautious import Cautious, Measure

COMMON_OPTIONS = ["n_resamples", "confidence_level", "interval", "rng", "n_jobs"]


class Methods(NamedTuple):
    """The ways to bootstrap one kind of result."""

    functions: tuple[str, ...]  # the public names of those that make the result
    cautious: Callable[..., Measure] | None = None  # from the result to what `Cautious` subsamples
    published: Mapping[str, type[Scheme]] = {}  # each is made from the result itself

    @property
    def schemes(self) -> dict[str, type[Scheme]]:
        """The scheme of each method, the default first."""
        if self.cautious is None:
            return dict(self.published)
        return {**self.published, "cautious": Cautious}

    def scheme(self, method: str, result: SampleResult, options: Mapping[str, object]) -> Scheme:
        """Set a method up for this result."""
        make: Callable[..., Scheme] = self.schemes[method]
        if self.cautious is not None and method == "cautious":
            return make(self.cautious(result), **options)
        return make(result, **options)


METHODS: dict[type[SampleResult], Methods] = {
    Efficiency: Methods(
        ("efficiency",),
        cautious=cautious_measures.radial_distance,
        published={
            "smoothed": smoothed.Smoothed,
            "subsampling": subsampling.Subsampling,
            "naive": subsampling.Naive,
        },
    ),
    SlackEfficiency: Methods(
        ("slack_efficiency",),
        cautious=cautious_measures.net_efficiency,
        published={"smoothed": slack.Smoothed, "jitter": slack.Jitter},
    ),
    Scale: Methods(
        ("scale",),
        cautious=cautious_measures.scale_efficiency,
        published={"unconditional": scale.Unconditional},
    ),
    Malmquist: Methods(
        ("malmquist",),
        cautious=cautious_measures.malmquist_indices,
        published={
            "smoothed": malmquist.Smoothed,
            "smoothed-1996": malmquist.Smoothed1996,
            "naive": malmquist.Naive,
            "unconditional": malmquist.Unconditional,
        },
    ),
    Aggregate: Methods(("aggregate",), published={"group-subsampling": groups.GroupSubsampling}),
    SlacksBased: Methods(("sbm",), cautious=cautious_programs.slacks_based),
    Directional: Methods(("directional",), cautious=cautious_programs.directional_distance),
    PriceEfficiency: Methods(
        ("cost_efficiency", "revenue_efficiency"), cautious=cautious_programs.overall_efficiency
    ),
    NetworkEfficiency: Methods(("network_efficiency",), cautious=cautious_programs.network_score),
}


def bootstrap(
    result: SampleResult,
    *,
    method: str | None = None,
    n_resamples: int = 2000,
    confidence_level: float = 0.95,
    interval: str | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
    **options: object,
) -> Bootstrap:
    """Estimate a result's bias and standard error, and put an interval round it.

    Parameters
    ----------
    result : Result
    method : str, optional
        The first that is listed here is the default. But the one to use, for all but `aggregate`,
        is "cautious": subsampling that allows for the estimate's own error (our adaptation;
        option `kappa`, 0.7). Its `status` marks capped or unbounded rows.

        - Of `efficiency`: "smoothed" (Simar and Wilson 1998; option `bandwidth`, on the scale
          where scores are at least 1), "subsampling" (Kneip, Simar and Wilson 2008; option
          `kappa`, 0.7), or "naive", which is inconsistent.
        - Of `slack_efficiency`: "smoothed" (Richmond 2001, as described) or "jitter" (as his
          tables were made). `bandwidth` is that of gross efficiency, or a dict with any of
          "gross" and the inputs' names.
        - Of `scale`: "unconditional" (Löthgren and Tambour 1996), for `local_returns_test`.
          With "cautious", `.elasticity` has an interval for each unit's scale elasticity.
        - Of `malmquist`: "smoothed" (Simar and Wilson 1999) or "smoothed-1996", whose `bandwidth`
          is a multiple of the distances' spread; "naive"; or "unconditional" (Löthgren and
          Tambour 1996). `.stars()` gives the papers' table.
        - Of `aggregate`: "group-subsampling" (Simar and Zelenyuk 2007; `kappa` is a number, or
          a dict by group), also for `compare_groups`.
        - Of `sbm`, `directional`, `cost_efficiency`, `revenue_efficiency` and
          `network_efficiency`: only "cautious". Its measure is `efficiency`, `beta`, `overall` or
          `score`. It takes neither `leave_out=True` nor `rts="fdh"`.
    n_resamples : int
    confidence_level : float
    interval : {"basic", "percentile", "shifted", "symmetric", "bc", "bca"}, optional
        Each method has a default, and refuses those that make no sense for it.
    rng : int or numpy.random.Generator, optional
        Draws are made row by row, so the same seed on reordered rows gives other draws.
    n_jobs : int, optional
        joblib's number of workers; -1 for all cores. It does not change the answer.

    Returns
    -------
    Result
        `.table` has the result's rows, then a level `measure`, with `estimate`, `bias`,
        `corrected`, `std_error`, `lower`, `upper`, `rmse`, `worth_correcting` (Simar and Wilson's
        rule) and `no_solution` (a count of replicates). `.replicates` has the draws, and
        `.with_interval(kind, confidence_level=...)` gives another interval from them.

        A cautious bootstrap of `scale` also has `.elasticity`, with an interval for each unit's
        scale elasticity. One of `malmquist` has `.by_period`, with intervals for each period's mean
        index and its two parts, over these units.

    Notes
    -----
    Take an estimate t, its replicates t*, and their 2.5% and 97.5% quantiles a and b. Then::

        bias      = mean(t*) - t
        corrected = t - bias
        basic     = from 2 t - b to 2 t - a

    For a result of `efficiency`, t is the distance, 1 / efficiency. For a Malmquist index by Simar
    and Wilson's methods, t is the index's reciprocal. The table turns both back.

    The cautious method draws m = n^kappa of the n units without replacement, and measures all the
    units against them. With D the logarithm of a unit's new estimate over its old one::

        allowance = s / (1 - s) × the 95% quantile of |D|,   s = (m / n)^r

    The interval reaches that far from the estimate's logarithm: toward worse for a score, and to
    both sides for the others. r is the estimator's rate of convergence, but at most 1/4 to 1/2,
    by measure. An index's two parts take the factor s / sqrt(1 - s²). The directional beta can be
    0, so it is taken as it is, without logarithms, and in the full sample's direction.

    References
    ----------
    Simar and Wilson (1998), "Sensitivity analysis of efficiency scores: how to bootstrap in
    nonparametric frontier models", Management Science.

    Kneip, Simar and Wilson (2008), "Asymptotics and consistent bootstraps for DEA estimators in
    nonparametric frontier models", Econometric Theory.

    Richmond (2001), "Slack and net technical efficiency measurement: a bootstrap approach",
    University of Essex.

    Simar and Wilson (1999), "Estimating and bootstrapping Malmquist indices", European Journal of
    Operational Research; and their working paper of 1996.

    Löthgren and Tambour (1996), "Bootstrapping the DEA-based Malmquist index" and "Scale efficiency
    and scale elasticity in DEA-models: a bootstrapping approach", Stockholm School of Economics.

    Simar and Zelenyuk (2007), "Statistical inference for aggregates of Farrell-type efficiencies",
    Journal of Applied Econometrics.

    Examples
    --------
    >>> import dea_teach as dt
    >>> boot = bootstrap(dt.efficiency(dt.load("schools")), n_resamples=200, rng=0)
    >>> row = boot.table.loc[1, "efficiency"]
    >>> bool(row["lower"] < row["corrected"] < row["upper"] < row["estimate"])
    True
    """
    methods = _methods_for(result)
    if method is None:
        method = next(iter(methods.schemes))
    require_choice("method", method, methods.schemes)
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be a number of cores, or -1 for all, not {n_jobs!r}.")
    require_count("n_resamples", n_resamples, 2)
    kind = check_interval(methods.schemes[method], method, interval, confidence_level)
    _require_known_options(methods.schemes[method], method, options)
    generator, seed = seeded(rng)

    scheme = methods.scheme(method, result, options)
    advice_if_too_large = ", or take a few periods at a time"
    replicates = resample(scheme, generator, n_resamples, advice_if_too_large, n_jobs)
    elasticities = None
    if isinstance(result, Scale) and isinstance(scheme, Cautious):
        elasticities = ElasticityBootstrap(result, scheme.kappa, n_resamples, seed, n_jobs)
    boot = Bootstrap(
        n_resamples=n_resamples,
        confidence_level=confidence_level,
        interval=kind,
        rng=seed,
        _result=result,
        _method=method,
        _scheme=scheme,
        _replicates=replicates,
        _elasticities=elasticities,
    )
    return tabulated(boot)


def _methods_for(result: SampleResult) -> Methods:
    require_radial_index(result)
    if type(result) not in METHODS:
        names = [f"dt.{name}" for methods in METHODS.values() for name in methods.functions]
        functions = listing(names, last="or", most=len(names))
        raise TypeError(
            f"bootstrap needs the result of {functions}, not a {type(result).__name__}. "
            "For a statistic of your own, use dt.bootstrap_t."
        )
    return METHODS[type(result)]


def _require_known_options(scheme: type[Scheme], method: str, options: Collection[str]) -> None:
    """A method's options are its scheme's arguments, after the thing that it resamples."""
    known = list(inspect.signature(scheme).parameters)[1:]
    for name in options:
        if name not in known:
            hint = nearest(name, [*known, *COMMON_OPTIONS])
            if known and not hint:
                hint = f" Its own is {listing(map(repr, known))}."
            raise TypeError(f"method={method!r} has no option {name!r}.{hint}")
