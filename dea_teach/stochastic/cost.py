"""The cost frontier: the stochastic frontier, with its sign turned."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..base.arrays import Matrix, Vector
from ..base.errors import DataError, warn
from ..base.wording import listing
from ..samples import validation
from ..samples.sample import Names, Sample, column_names, price_matrix, require_sample
from .design import logarithm
from .model import COST_FORMS, fit_model, specify
from .result import CostFrontier
from .slopes import negative_elasticities, warn_if_it_falls


def _cost_column(sample: Sample, cost: Hashable) -> Hashable:
    """The column that holds the cost, or None if the cost is the inputs times their prices."""
    if cost is not None or sample.input_prices:
        return cost
    if len(sample.inputs) > 1:
        raise DataError(
            "With several inputs and no input_prices=, the cost is not known. Name its column with "
            "cost=, give the sample input_prices=, or make the cost its only input."
        )
    return sample.inputs[0]


def _log_costs(sample: Sample, cost_column: Hashable) -> Vector:
    if cost_column is None:
        spending = sample.x * price_matrix(sample, "input")
        return np.log(spending.sum(axis=1))
    costs = validation.quantities(sample.frame, [cost_column], sample.labels, "cost")
    return logarithm(costs, [cost_column], sample, "Correct it, or drop the unit.")[:, 0]


def _log_prices(sample: Sample, price_columns: tuple[Hashable, ...]) -> Matrix:
    prices = validation.quantities(sample.frame, price_columns, sample.labels, "price")
    return logarithm(prices, price_columns, sample)


def _warn_of_unused_columns(
    sample: Sample, price_columns: tuple[Hashable, ...], other_columns: list[Hashable]
) -> None:
    """Warn of an input or a price that the user may believe to be in the frontier."""
    used = {*price_columns, *other_columns}
    unused_prices = [name for name in sample.input_prices if name not in used]
    if unused_prices:
        warn(
            "prices= takes the place of the sample's input prices, so the frontier leaves out "
            f"{listing(map(repr, unused_prices))}.",
            UserWarning,
        )
    # Beside their prices, the inputs are quantities, which no cost frontier has.
    inputs_are_quantities = bool(price_columns) and set(price_columns).isdisjoint(sample.inputs)
    unused_inputs = [name for name in sample.inputs if name not in used]
    if unused_inputs and not inputs_are_quantities:
        warn(
            f"The frontier leaves out {listing(map(repr, unused_inputs))}, since a cost frontier "
            "is in outputs and prices, and not in inputs. Name prices with prices=, and a fixed "
            "input with shifters=. If all units face the same prices, make the cost the sample's "
            "only input.",
            UserWarning,
        )


def cost_frontier(
    sample: Sample,
    *,
    cost: Hashable = None,
    prices: Names = (),
    form: str = "cobb-douglas",
    distribution: str | None = None,
    shifters: Names = (),
    effects: Names = (),
    estimator: str = "mle",
    errors: str = "independent",
    period_shifters: bool = False,
) -> CostFrontier:
    """Fit  log(cost) = frontier + noise + inefficiency,  in the outputs and any input prices.

    The other arguments are those of `stochastic_frontier`. Cost and prices are divided by the
    last price, so that doubling all prices doubles the frontier. Which is last does not matter.

    Parameters
    ----------
    sample : Sample
        With any number of outputs. Without the inputs' quantities, make the cost its only input.
    cost : str, optional
        The column of costs. By default, the inputs times their prices; or the only input.
    prices : str or list of str, optional
        The columns of input prices. By default, the sample's `input_prices`.
    form : {"cobb-douglas", "translog-outputs", "translog"}
        "translog-outputs" has the squares and products of the log outputs, but not of the prices.

    Returns
    -------
    Result
        As for `stochastic_frontier`. `efficiency` is least cost over cost, and at most 1.
        `.elasticities` has cost's in each output, and `scale`, which is 1 over their sum.
        `.wrong_slopes` marks where more of an output lowers cost. The prices are not checked.

    Notes
    -----
    With the cost C, the outputs y and the prices w1 to wK, the Cobb-Douglas form is

        log(C / wK) = β0 + Σ βm log ym + Σ αk log(wk / wK) + v + u.

    The noise v and the inefficiency u are as in `stochastic_frontier`, but u raises the cost.

    References
    ----------
    Aigner, Lovell and Schmidt (1977), "Formulation and estimation of stochastic frontier
    production function models", Journal of Econometrics, for the error v + u.

    Christensen and Greene (1976), "Economies of scale in U.S. electric power generation", Journal
    of Political Economy, for the translog cost function.

    Examples
    --------
    >>> import dea_teach as dt
    >>> bool(cost_frontier(dt.load("electricity")).table["efficiency"].max() < 1)
    True
    """
    require_sample(sample)
    prices = column_names(prices)
    shifters = column_names(shifters)
    effects = column_names(effects)
    cost_column = _cost_column(sample, cost)
    roles = {"cost": column_names(cost_column), "prices": prices}
    validation.check_present(sample.frame, roles)
    if cost is None and cost_column in prices:
        raise DataError(
            f"{cost_column!r} is a price, so the cost is not known. Name it with cost=."
        )
    validation.check_distinct({"outputs": sample.outputs, **roles})

    # 1. Divide the cost and the other prices by the last price, the numeraire.
    price_columns = prices or sample.input_prices
    log_cost = _log_costs(sample, cost_column)
    relative_prices = None
    if price_columns:
        log_prices = _log_prices(sample, price_columns)
        log_numeraire = log_prices[:, -1]
        log_cost = log_cost - log_numeraire
        relative_prices = pd.DataFrame(
            log_prices[:, :-1] - log_numeraire[:, None],
            columns=[f"log({name} / {price_columns[-1]})" for name in price_columns[:-1]],
        )

    # 2. Fit the frontier to that cost, in the outputs and the relative prices.
    specification = specify(
        form, distribution, shifters, effects, estimator, errors, period_shifters, COST_FORMS
    )
    model = fit_model(sample, specification, log_cost, relative_prices, is_cost=True)

    wrong_slopes = negative_elasticities(model.design, model.fit.beta, sample, sample.outputs)
    warn_if_it_falls(model, wrong_slopes, sample)

    cost_parts = sample.inputs if cost_column is None else [cost_column]
    _warn_of_unused_columns(sample, price_columns, [*cost_parts, *shifters, *effects])
    return CostFrontier(
        sample=sample,
        **specification._asdict(),
        cost=cost,
        prices=prices,
        _table=model.table,
        _model=model,
        _wrong_slopes=wrong_slopes,
    )
