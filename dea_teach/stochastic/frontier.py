"""The stochastic frontier, and the ray frontier: the same, fitted to a length and angles."""

import numpy as np
import pandas as pd

from ..base.arguments import require_choice
from ..base.arrays import Matrix, Vector, column_means
from ..base.errors import DataError, FitWarning, warn
from ..samples.sample import Names, Sample, require_sample
from .design import logarithm
from .model import fit_model, specify
from .polar import to_polar, to_shares
from .result import RayFrontier, StochasticFrontier
from .slopes import (
    DistanceFunction,
    describe_wrong_slopes,
    find_wrong_slopes,
    negative_elasticities,
    warn_if_it_falls,
)


def stochastic_frontier(
    sample: Sample,
    *,
    form: str = "cobb-douglas",
    distribution: str | None = None,
    shifters: Names = (),
    effects: Names = (),
    estimator: str = "mle",
    errors: str = "independent",
    period_shifters: bool = False,
) -> StochasticFrontier:
    """Fit  log(output) = frontier + noise - inefficiency,  to a sample with one output.

    Parameters
    ----------
    sample : Sample
        A panel's periods are pooled under one frontier: add a trend as a shifter.
    form : {"cobb-douglas", "translog"}
    distribution : {"half-normal", "truncated-normal"}, optional
        Of the inefficiency. By default the first, and the second with `effects`.
    shifters : str or list of str
        Columns that move the frontier. A column of text becomes dummies.
    effects : str or list of str
        Columns that move the mean inefficiency (Battese and Coelli 1995).
    estimator : {"mle", "ols", "cols", "mols", "fixed-effects", "random-effects", "time-varying"}
        Maximum likelihood; least squares, with no inefficiency; that lifted by its largest
        residual, or by its moments; or, for a panel with inefficiency constant over time,
        Schmidt and Sickles's estimator or maximum likelihood. "time-varying" is Battese and
        Coelli's (1992): every unit's inefficiency shrinks at the rate `eta` a period.
        Unequally spaced periods count by the time between them.
    errors : {"independent", "clustered"}
        "clustered" gives standard errors that allow a unit's rows to resemble each other, as they
        do in nearly every panel. It needs ten units or more, and changes no estimate.
        `likelihood_ratio` then allows for the panel too.
    period_shifters : bool
        Give each period of a panel its own level of the frontier, so that a good or a bad year
        for all is not taken for the units' own luck or waste.

    Returns
    -------
    Result
        `.table` has each observation's `efficiency` and its log `residual` from the frontier.
        The result has `.params`, `.loglik`, `.elasticities` and `.troubles`. `sigma2` is the sum
        of the variance parameters of inefficiency and noise, and `gamma` the former over that sum.
        A fit that ends on an edge warns, and has no standard errors. `.wrong_slopes` marks where
        more of an input lowers output, and a frontier that falls in every input warns.

    Notes
    -----
    With the inputs x, the shifters s and the effects z, the model is

        log y = β0 + Σ βj log xj + Σ αk sk + v - u,

    and a translog adds  ½ Σ Σ βjk log xj log xk,  with βjk = βkj. The noise v is N(0, σv²). The
    inefficiency u is N(μ, σu²) truncated at zero, where μ is 0 for a half-normal and otherwise
    δ0 + Σ δk zk. So sigma2 = σu² + σv², and gamma = σu² / sigma2.

    Under a likelihood, the efficiency is E[exp(-u) | v - u]. Under "time-varying", a unit's
    inefficiency k periods before the last is exp(eta × k) times its last.

    Clustered errors are those of the sandwich  G / (G - k) × H⁻¹ (Σ g g') H⁻¹,  for G units and k
    parameters. H is the Hessian of the log-likelihood, and g the gradient of one unit's part of it
    (Liang and Zeger 1986). Least squares and fixed effects take their sum of squares in its place.
    Use them with Student's t on G - 1 degrees of freedom. They assume that the units are
    independent, so allow for a shock that all share with `period_shifters=True`.

    References
    ----------
    Aigner, Lovell and Schmidt (1977), "Formulation and estimation of stochastic frontier
    production function models", Journal of Econometrics.

    Schmidt and Sickles (1984), "Production frontiers and panel data", Journal of Business and
    Economic Statistics.

    Battese and Coelli (1988), "Prediction of firm-level technical efficiencies with a generalized
    frontier production function and panel data", Journal of Econometrics.

    Battese and Coelli (1992), "Frontier production functions, technical efficiency and panel data:
    with application to paddy farmers in India", Journal of Productivity Analysis.

    Battese and Coelli (1995), "A model for technical inefficiency effects in a stochastic frontier
    production function for panel data", Empirical Economics.

    Liang and Zeger (1986), "Longitudinal data analysis using generalized linear models",
    Biometrika.

    Examples
    --------
    >>> import dea_teach as dt
    >>> print(stochastic_frontier(dt.load("rice")).params.loc["gamma", "estimate"].round(1))
    0.9
    """
    require_sample(sample)
    if len(sample.outputs) > 1:
        raise DataError(
            f"A stochastic frontier has one output, and this sample has {len(sample.outputs)}. "
            "Use dt.ray_frontier."
        )
    specification = specify(
        form, distribution, shifters, effects, estimator, errors, period_shifters
    )
    model = fit_model(sample, specification, np.log(sample.y[:, 0]))
    wrong_slopes = negative_elasticities(model.design, model.fit.beta, sample, sample.inputs)
    warn_if_it_falls(model, wrong_slopes, sample)
    return StochasticFrontier(
        sample=sample,
        **specification._asdict(),
        _table=model.table,
        _model=model,
        _wrong_slopes=wrong_slopes,
    )


def _length_and_mix(outputs: Matrix, angles: str, sample: Sample) -> tuple[Vector, pd.DataFrame]:
    """The outputs' length, and the named variables that stand for their mix."""
    if angles == "shares":
        length, shares = to_shares(outputs)
        names = [f"share of {name}" for name in sample.outputs[:-1]]
        return length, pd.DataFrame(shares, columns=names)
    length, theta = to_polar(outputs)
    names = [f"angle {k + 1}" for k in range(theta.shape[1])]
    if angles == "log":
        remedy = "An angle is zero where all later outputs are. Use angles='level' or 'shares'."
        theta = logarithm(theta, names, sample, remedy)
        names = [f"log({name})" for name in names]
    return length, pd.DataFrame(theta, columns=names)


def ray_frontier(
    sample: Sample,
    *,
    angles: str = "level",
    normalize: bool = True,
    form: str = "cobb-douglas",
    distribution: str | None = None,
    shifters: Names = (),
    effects: Names = (),
    estimator: str = "mle",
    errors: str = "independent",
    period_shifters: bool = False,
) -> RayFrontier:
    """Fit a stochastic frontier to the outputs' length, given their angles (Löthgren 1997).

    The other arguments are those of `stochastic_frontier`.

    Parameters
    ----------
    angles : {"level", "log", "shares"}
        How the outputs' mix enters. The paper takes logs of the angles, which fail where an angle
        is zero. With logs, or with levels and three outputs or more, the fit depends on the order
        of the outputs. With "shares" it does not, and outputs may be zero.
    normalize : bool
        Divide each output by its mean first. Without that, as in the paper, the fit depends on
        the outputs' units of measurement, with "shares" too. With it, the fit depends on the
        sample's means instead.

    Returns
    -------
    Result
        That of `stochastic_frontier`. It warns if, at any observation, more
        of an input lowers output, or more of one output allows more of the others.

    Notes
    -----
    `to_polar` writes the outputs y as a length ‖y‖ and angles θ. The frontier f(x, θ) is the
    greatest length that the inputs x can make in the direction θ (equation 2.5 of paper V), and

        log ‖y‖ = log f(x, θ) + v - u        (its equations 2.7 and 3.1).

    So the angles enter `stochastic_frontier`'s model beside the log inputs, and an efficiency
    says how far all outputs fall short in proportion.

    "shares" is our adaptation, and not the paper's. In place of the angles it takes the squared
    direction cosines (yk / ‖y‖)², for every output but the last. All of them add up to 1, so
    another order of the outputs spans the same regressors, in a translog too.

    References
    ----------
    Löthgren (1997), "Generalized stochastic frontier production models" and "A multiple output
    stochastic ray frontier production model", papers IV and V of his thesis at the Stockholm
    School of Economics.

    Examples
    --------
    >>> import dea_teach as dt
    >>> districts = dt.load("michigan")
    >>> fit = ray_frontier(districts, angles="shares", shifters="year", effects="free_lunch")
    >>> fit.params.index[3]
    'share of pass_grade_4'
    """
    require_sample(sample)
    require_choice("angles", angles, ("level", "log", "shares"))

    # 1. Write the outputs as a length and a mix.
    divisors = column_means(sample.y) if normalize else np.ones(len(sample.outputs))
    length, mix = _length_and_mix(sample.y / divisors, angles, sample)

    # 2. Fit an ordinary stochastic frontier to the length, in the inputs and the mix.
    specification = specify(
        form, distribution, shifters, effects, estimator, errors, period_shifters
    )
    model = fit_model(sample, specification, np.log(length), mix)

    # 3. Nothing in the fit makes the frontier slope the right way, so look.
    function = DistanceFunction(model.design, model.fit.beta, angles, divisors)
    wrong_slopes = find_wrong_slopes(function, sample)
    if wrong_slopes.any(axis=None):
        warn(describe_wrong_slopes(wrong_slopes, sample), FitWarning)
    return RayFrontier(
        sample=sample,
        **specification._asdict(),
        angles=angles,
        normalize=normalize,
        _table=model.table,
        _model=model,
        _distance_function=function,
        _wrong_slopes=wrong_slopes,
    )
