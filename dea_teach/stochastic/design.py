"""From a sample's columns to a frontier's regressors, with a word for each way that can fail."""

from collections.abc import Hashable, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.arrays import Matrix, Rows, Vector
from ..base.errors import DataError, warn
from ..base.findings import Finding, Keyword
from ..base.wording import listing, period_name
from ..samples import validation
from ..samples.sample import Sample

# The positions of the variables that are multiplied: () is the intercept, and (0, 0) a square.
Term = tuple[int, ...]


class Design(NamedTuple):
    """A frontier's regressors. X has a column for each of the `terms`, and then the shifters.

    The first `n_quantities` of the `variables` are the log inputs, or for a cost the log outputs.
    Any others are a ray frontier's angles or shares, or log relative prices.
    """

    variables: Matrix
    n_quantities: int
    terms: list[Term]
    X: pd.DataFrame


def logarithm(
    values: Matrix,
    names: Sequence[Hashable],
    sample: Sample,
    remedy: str = "Merge it with another variable, drop the unit, or use DEA.",
) -> Matrix:
    """Take logarithms. Refuse a zero, and warn of a column that seems to be a logarithm already."""
    for name, column in zip(names, values.T, strict=True):
        if validation.looks_logged(name, column):
            warn(f"{name!r} is about to be logged. {validation.UNLOG}", UserWarning)
        is_zero = column == 0
        if is_zero.any():
            raise DataError(
                f"{name!r} is zero for {validation.culprits(sample.labels, is_zero)}, and zero has "
                f"no logarithm. {remedy}"
            )
    return np.log(values)


def _is_missing(values: pd.Series) -> NDArray[np.bool_]:
    if pd.api.types.is_numeric_dtype(values):
        return ~np.isfinite(values.to_numpy(float, na_value=np.nan))
    return values.isna().to_numpy()


def _factorize(values: pd.Series) -> tuple[Rows, pd.Index]:
    """Number a text's values from 0, in a Categorical's order or else the alphabet's."""
    if not isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(str)
    return pd.factorize(values, sort=True)


def baselines(sample: Sample, names: Sequence[Hashable]) -> dict[str, str]:
    """The value that each dummy of `covariates` is compared with, named as the dummies are."""
    baseline_of = {}
    for name in names:
        values = sample.frame[name]
        if not pd.api.types.is_numeric_dtype(values):
            _, levels = _factorize(values)
            for dummy in _dummies(name, values):
                baseline_of[dummy] = f"{name} = {levels[0]}"
    return baseline_of


def _dummies(name: Hashable, values: pd.Series) -> dict[str, Vector]:
    """A dummy for each value but the first."""
    codes, levels = _factorize(values)
    dummies = {}
    for code in range(1, len(levels)):
        dummies[f"{name} = {levels[code]}"] = (codes == code).astype(float)
    return dummies


def covariates(sample: Sample, names: Sequence[Hashable], role: str) -> pd.DataFrame:
    """Numbers as they are; any other column as a dummy for each of its values but the first."""
    validation.check_present(sample.frame, {role: names})
    columns = {}
    for name in names:
        values = sample.frame[name]
        missing = _is_missing(values)
        if missing.any():
            units = validation.culprits(sample.labels, missing)
            raise DataError(
                f"{name!r} is missing or infinite for {units}. Fill it in, or drop the unit."
            )
        if values.nunique() == 1:
            raise DataError(
                Finding(
                    f"{name!r} never varies, so it is collinear with the intercept. "
                    "Take it out of ",
                    Keyword(role),
                    ".",
                )
            )
        if pd.api.types.is_numeric_dtype(values):
            columns[str(name)] = values.to_numpy(float)
        else:
            columns |= _dummies(name, values)
    return pd.DataFrame(columns, range(len(sample)))


def _period_dummies(sample: Sample) -> pd.DataFrame:
    """A dummy for each period but the first, whether the periods are numbers or text."""
    if sample.period is None:
        raise DataError(
            "period_shifters=True needs a panel. Name the columns with unit= and period=."
        )
    periods = pd.Categorical(sample.labels.get_level_values(1)).rename_categories(period_name)
    dummies = _dummies(sample.labels.names[1], pd.Series(periods))
    return pd.DataFrame(dummies, range(len(sample)))


def _terms(form: str, n_variables: int, n_quantities: int) -> list[Term]:
    """The intercept and each variable; and for a translog, the squares and the products."""
    terms: list[Term] = [()]
    terms += [(i,) for i in range(n_variables)]
    if form == "translog":
        terms += combinations_with_replacement(range(n_variables), 2)
    if form == "translog-outputs":
        terms += combinations_with_replacement(range(n_quantities), 2)
    return terms


def _name_of(term: Term, names: Sequence[str]) -> str:
    match term:
        case ():
            return "intercept"
        case (i, j) if i == j:
            return f"½ {names[i]}²"
        case _:
            return " × ".join(names[i] for i in term)


def _value_of(term: Term, variables: Matrix) -> Vector:
    """The product of the term's variables at each row. A square is halved."""
    product = variables[:, term].prod(axis=1)
    is_square = len(term) == 2 and term[0] == term[1]
    return product / 2 if is_square else product


def build_design(
    sample: Sample,
    form: str,
    shifters: Sequence[Hashable],
    further_variables: pd.DataFrame | None,
    is_cost: bool,
    period_shifters: bool = False,
) -> Design:
    """The regressors of a frontier in the log inputs, or for a cost in the log outputs."""
    quantities = sample.y if is_cost else sample.x
    quantity_names = sample.outputs if is_cost else sample.inputs
    variables = logarithm(quantities, quantity_names, sample)
    names = [f"log({name})" for name in quantity_names]
    if further_variables is not None:
        variables = np.hstack([variables, further_variables.to_numpy(float)])
        names += list(further_variables.columns)

    terms = _terms(form, len(names), len(quantity_names))
    columns = {_name_of(term, names): _value_of(term, variables) for term in terms}
    X = pd.concat([pd.DataFrame(columns), covariates(sample, shifters, "shifters")], axis=1)
    if period_shifters:
        X = pd.concat([X, _period_dummies(sample)], axis=1)
    return Design(variables, len(quantity_names), terms, X)


def log_frontier(design: Design, beta: Vector, variables: Matrix) -> Vector:
    """The fitted log frontier at any values of the variables, with each shifter at its mean."""
    n_terms = len(design.terms)
    regressors = np.column_stack([_value_of(term, variables) for term in design.terms])
    mean_shifters = design.X.to_numpy()[:, n_terms:].mean(axis=0)
    return regressors @ beta[:n_terms] + mean_shifters @ beta[n_terms:]


def derivative(term: Term, variable: int) -> Term | None:
    """The term's derivative in a variable, which is a term too, or None if it is zero.

    A square is halved, so its derivative is the variable itself.
    """
    if variable not in term:
        return None
    factors = list(term)
    factors.remove(variable)
    return tuple(factors)


def elasticities(design: Design, beta: Vector) -> Matrix:
    """The slope of the log frontier in each log quantity, at each observation."""
    slopes = np.zeros((len(design.variables), design.n_quantities))
    for quantity in range(design.n_quantities):
        for column, term in enumerate(design.terms):
            factors = derivative(term, quantity)
            if factors is not None:
                slopes[:, quantity] += beta[column] * design.variables[:, factors].prod(axis=1)
    return slopes


def warn_of_bending_shifters(design: Design, consequence: str) -> None:
    """Warn of a shifter that is a square or a product of the frontier's own variables."""
    n_terms = len(design.terms)
    centred = design.variables - design.variables.mean(axis=0)
    products = [centred * centred[:, [i]] for i in range(design.n_quantities)]
    translog = np.column_stack([design.X.iloc[:, :n_terms], *products])
    for name, shifter in design.X.iloc[:, n_terms:].items():
        coefficients, _, rank, _ = np.linalg.lstsq(translog, shifter)
        is_spanned = np.std(shifter - translog @ coefficients) < 1e-6 * np.std(shifter)
        spans_anything = rank == len(shifter)  # as with very few units
        if is_spanned and not spans_anything:
            warn(
                f"The shifter {name!r} is a square or a product of the frontier's own variables. A "
                f"shifter is held fixed, so {consequence} Take it out, and let form= bend the "
                "frontier.",
                UserWarning,
            )


def require_independent(columns: pd.DataFrame, remedy: str = "Drop one of them.") -> None:
    """Refuse the first column that is a combination of those before it, and name those."""
    lengths = np.linalg.norm(columns, axis=0)
    scaled = columns.to_numpy() / np.where(lengths > 0, lengths, 1.0)
    # In a QR decomposition, R's diagonal is each column's distance from the span of those before.
    distances = np.abs(np.diag(np.linalg.qr(scaled, "r")))
    collinear = np.flatnonzero(distances < 1e-9)
    if collinear.size == 0:
        return
    k = collinear[0]
    coefficients = np.linalg.lstsq(scaled[:, :k], scaled[:, k])[0]
    sources = columns.columns[:k][np.abs(coefficients) > 1e-7]
    if sources.empty:
        cause = "it does not vary"
    else:
        cause = f"it follows exactly from {listing(map(repr, sources))}"
    raise DataError(
        f"{columns.columns[k]!r} is collinear: {cause}, so its effect cannot be told apart. "
        f"{remedy}"
    )
