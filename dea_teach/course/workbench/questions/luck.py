"""How much is luck, with one output or with several?

Luck is symmetric and waste is not, so the two are told apart by the residuals' skew. The answer
gives no efficiencies if the fit fails, or if a test of that skew does not show waste.
"""

import warnings
from collections.abc import Callable

import pandas as pd

from ....base.errors import DataError
from ....base.findings import Kind
from ....base.result import findings
from ....base.wording import listing
from ....plots.results import plot
from ....plots.theme import Picture
from ....samples.sample import Sample, units_recur
from ....stochastic.clustered import ENOUGH_UNITS
from ....stochastic.design import baselines, covariates
from ....stochastic.estimators import has_wrong_skew
from ....stochastic.frontier import ray_frontier, stochastic_frontier
from ....stochastic.hypotheses import likelihood_ratio
from ....stochastic.maximum import Edge
from ....stochastic.result import RayFrontier, StochasticFrontier, model_of
from ....stochastic.slopes import consequence_of_more
from ..calls import Call, Choices, Results
from ..words import called, in_words
from .pictures import residuals_picture
from .question import Answer, Claim, Evidence, Method, Question
from .titles import LUCK, RAY, TITLES, UNITS, WHY

# At a level of 5%, the test found waste in 7 or 8% of simulated samples of 60 that had none.
LEVEL = 0.025
WASTE = Claim("waste", -1)
LEAST_LUCK = 0.005  # a smaller share of the variation would be printed as 0%
N_NAMED = 3
# With fewer units on average, a level for each period rests on its best unit and leaves no luck.
FEWEST_IN_A_PERIOD = 20

NO_EFFICIENCIES = "So no efficiencies are given."
FAILURES = {
    Edge.NO_NOISE: "it leaves no room for luck at all, and rests on a few units",
    Edge.NO_RANDOM_INEFFICIENCY: "it finds no waste that differs between otherwise like units",
    Edge.ARBITRARY_LEVEL: "it cannot tell how high the best possible output lies",
    Edge.FLAT: "the data fit many different answers equally well",
}
HOW_IT_IS_TOLD = (
    "Luck is taken to push output up as often and as far as down, and waste only down. So waste "
    "shows as a long tail of units that make less than their inputs would suggest. A rare "
    "disaster, a slip in the data or an input that was left out can look the same."
)
STRICT_LEVEL = (
    "In small samples the test errs more often than its level says. The level is strict so that "
    "pure luck is called waste in no more than about 5% of samples."
)
NOT_ABSENT = (
    "This does not show that the units are efficient. Waste is often missed in a small sample, or "
    "where luck is large."
)
IS_IT_A_COST = (
    "Here the long tail is of units that make more than expected. That often happens by chance, "
    "but it is also what a cost looks like. If you chose a cost under “Outputs”, choose it under "
    "“Inputs”, and choose what it pays for under “Outputs”."
)
FORMS = {"cobb-douglas": "Cobb-Douglas", "translog": "translog"}
PARAMETERS = {
    "effect: intercept": "waste: intercept",
    "sigma2": "total variance parameter (sigma2)",
    "gamma": "waste's part of that parameter (gamma)",
}


def lacking(sample: Sample, choices: Choices) -> str | None:
    if choices.method == LUCK and len(sample.outputs) > 1:
        return f"Choose one output, or ask “{TITLES[RAY]}”"
    if choices.method == RAY and len(sample.outputs) == 1:
        return f"Choose more outputs, or ask “{TITLES[LUCK]}”"
    return None


# The calls.


def _n_units(sample: Sample) -> int:
    return len(sample.labels.unique(level=0))


def _n_periods(sample: Sample) -> int:
    return 1 if sample.period is None else len(sample.labels.unique(level=1))


def _can_cluster(
    frontier: Callable[..., StochasticFrontier],
    sample: Sample,
    options: dict[str, object],
    effects: tuple[str, ...] = (),
) -> bool:
    """Whether the library would cluster this model's errors. Least squares finds out quickly."""
    try:
        with warnings.catch_warnings(action="ignore"):
            trial = frontier(
                sample, **options, shifters=effects, estimator="ols", errors="clustered"
            )
    except DataError:
        return False
    n_parameters = len(trial.params)
    if effects:
        n_parameters += 1  # effects have an intercept of their own
    return _n_units(sample) > n_parameters


def calls(sample: Sample, choices: Choices) -> list[Call]:
    """The frontier, and a test of no inefficiency wherever one holds its error rate.

    The test is always of the frontier without explanations. With them it could take a column that
    moves the frontier for waste, and would have no clustered form.
    """
    frontier: Callable[..., StochasticFrontier] = stochastic_frontier
    options: dict[str, object] = {"form": choices.form}
    if choices.method == RAY:
        frontier = ray_frontier
        options["angles"] = "shares"
    n_periods = _n_periods(sample)
    if n_periods > 1 and len(sample) / n_periods >= FEWEST_IN_A_PERIOD:
        options["period_shifters"] = True

    plain = dict(options)
    if _can_cluster(frontier, sample, options):
        plain["errors"] = "clustered"

    # A bad period for all would skew the residuals, and a unit's lasting luck would count often.
    allows_for_periods = n_periods == 1 or "period_shifters" in options
    allows_for_units = "errors" in plain or not units_recur(sample)
    can_test = allows_for_periods and allows_for_units

    steps = [Call("estimate", frontier, "sample", plain)]
    if choices.effects:
        explained = options | {"effects": list(choices.effects)}
        if _can_cluster(frontier, sample, options, choices.effects):
            explained["errors"] = "clustered"
        steps = [Call("estimate", frontier, "sample", explained)]
        if can_test:
            steps.append(Call("unexplained", frontier, "sample", plain))
    if can_test:
        hypothesis = {"null": "no inefficiency", "level": LEVEL}
        steps.append(Call("test", likelihood_ratio, steps[-1].name, hypothesis))
    return steps


# What the results show.


def _tested_frontier(results: Results) -> StochasticFrontier:
    """The frontier without explanations if there is one, and otherwise the estimate."""
    frontier = results.by_name.get("unexplained", results.by_name["estimate"])
    assert isinstance(frontier, StochasticFrontier)
    return frontier


def _p_value(results: Results) -> float | None:
    """That of the test of no inefficiency, or None if there was no test."""
    if "test" not in results.by_name:
        return None
    return float(results.by_name["test"].table["p_value"].iloc[0])


def _has_wrong_skew(frontier: StochasticFrontier) -> bool:
    return has_wrong_skew(model_of(frontier).regression)


def _share_of_luck(frontier: StochasticFrontier) -> float:
    """The noise's variance, as a share of the variance of the distances from the frontier."""
    estimates = frontier.params["estimate"]
    variance_of_noise = estimates["sigma2"] * (1 - estimates["gamma"])
    return min(float(variance_of_noise / frontier.table["residual"].var(ddof=0)), 1.0)


def _wrong_way(frontier: StochasticFrontier) -> str:
    """How the frontier slopes the wrong way, if it does so at most of the observations."""
    wrong_slopes = frontier.wrong_slopes
    if wrong_slopes.any(axis=1).mean() <= 0.5:
        return ""
    shares = wrong_slopes.mean()
    names = shares.index[shares >= min(shares.max(), 0.5)]
    return listing(f"more “{name}” {consequence_of_more(name, frontier.sample)}" for name in names)


def _breakdown(frontier: StochasticFrontier) -> str:
    """Why the fit cannot part waste from luck, or nothing if it can."""
    edge = model_of(frontier).fit.edge
    if _share_of_luck(frontier) < LEAST_LUCK:
        edge = Edge.NO_NOISE
    if edge is None or edge is Edge.EXPONENTIAL:  # there the efficiencies still hold
        return ""
    return FAILURES[edge]


# The words.


def _p_in_words(p_value: float) -> str:
    """The p-value, with enough digits to show on which side of the level it lies."""
    if p_value < 0.001:
        return "p below 0.001"
    if p_value > 0.1:
        return f"p = {p_value:.2f}"
    if round(p_value, 3) == LEVEL:
        return f"p just {'below' if p_value < LEVEL else 'above'} {LEVEL}"
    return f"p = {p_value:.3f}"


def _coefficients(frontier: StochasticFrontier) -> dict[str, pd.DataFrame]:
    """The table of coefficients, under its legend."""
    sample = frontier.sample
    table = frontier.params.rename(columns={"std_error": "standard error"})
    legend = (
        "The frontier's coefficients, for a specialist. In a frontier without squares, that of "
        "log(an input) is the per cent more output from 1% more of that input."
    )
    names = dict(PARAMETERS)
    if frontier.effects:
        baseline_of = baselines(sample, frontier.effects)
        for name in covariates(sample, frontier.effects, "effects"):
            against = f", against {baseline_of[name]}" if name in baseline_of else ""
            names[f"effect: {name}"] = f"waste: {name}{against}"
    if frontier.period_shifters:
        legend += " Each period is compared with the one that is not listed."
    if units_recur(sample) and frontier.errors != "clustered":
        table = table[["estimate"]]
        legend += " There are no standard errors, since none that allow for the panel can be made."
    elif table["standard error"].isna().all():
        legend += " This fit gives no standard errors."
    elif frontier.errors == "clustered":
        legend += " The standard errors allow for a unit's periods being alike."
        if frontier.effects or _n_units(sample) < ENOUGH_UNITS:
            legend += " They can still be somewhat too small."
    if model_of(frontier).fit.edge is Edge.EXPONENTIAL:
        # These run off together, and where the search stopped is of no interest.
        is_arbitrary = table.index.str.startswith("effect: ") | table.index.isin(PARAMETERS)
        table = table[~is_arbitrary]
        legend += " The parameters of waste are left out, since this fit cannot settle them."
    elif frontier.effects:
        legend += " In the rows of waste, a positive number means more waste."
    return {legend: table.rename(index=names).dropna(axis=1, how="all")}


def _without_efficiencies(
    frontier: StochasticFrontier, sentence: str, evidence: Evidence, *remarks: str
) -> Answer:
    rows = pd.DataFrame(index=frontier.sample.labels)
    return Answer(
        f"{sentence} {NO_EFFICIENCIES}",
        _coefficients(frontier),
        lambda: [residuals_picture(frontier)],
        rows,
        evidence,
        remarks=remarks,
    )


def _no_frontier(frontier: StochasticFrontier, wrong_way: str) -> Answer:
    sentence = f"The fit failed: it says that {wrong_way}, which no true frontier allows."
    remedy = (
        "Check that each column under “Inputs” is something used, and each under “Outputs” "
        "something wanted. If so, the column may matter too little, or be too like another, for "
        f"its slope to be found. Leave it out, or ask “{TITLES[UNITS]}”"
    )
    return _without_efficiencies(frontier, sentence, Evidence.FAILED, remedy)


def _failed(frontier: StochasticFrontier, breakdown: str) -> Answer:
    sentence = f"The fit failed to tell waste from luck: {breakdown}."
    remedies = ["more units", "fewer inputs and outputs"]
    if frontier.effects:
        remedies.append("fewer explanations")
    remedy = (
        f"It may succeed with {listing(remedies, last='or')}. Or ask “{TITLES[UNITS]}”, which "
        "counts all luck as waste."
    )
    return _without_efficiencies(frontier, sentence, Evidence.FAILED, remedy)


def _no_waste_shown(results: Results, p_value: float | None) -> Answer:
    if p_value is None:
        test = "No test could be made, because this panel has too few units for one."
        evidence = Evidence.DESCRIBED
    else:
        test = f"A test at the {LEVEL:.1%} level does not show waste ({_p_in_words(p_value)})."
        evidence = Evidence.TESTED
    sentence = f"All of the differences may be luck: these data cannot tell waste from luck. {test}"
    remarks = [NOT_ABSENT, HOW_IT_IS_TOLD]
    if p_value is not None:
        remarks.append(STRICT_LEVEL)
    if _has_wrong_skew(_tested_frontier(results)):
        remarks.append(IS_IT_A_COST)
    return _without_efficiencies(results.estimate(StochasticFrontier), sentence, evidence, *remarks)


def _lowest(frontier: StochasticFrontier, efficiencies: pd.Series) -> str:
    lowest = efficiencies.nsmallest(N_NAMED)
    names = [f"{called(frontier.sample, row)} ({score:.2f})" for row, score in lowest.items()]
    return (
        f"The lowest estimates are those of {listing(names)}. One unit's luck cannot be seen, so "
        "its own estimate and its rank are uncertain, and were not tested."
    )


def _split(results: Results, p_value: float | None) -> Answer:
    """The answer where the fit is sound, and waste is shown or could not be tested."""
    frontier = results.estimate(StochasticFrontier)
    rows = frontier.table[["efficiency"]]
    share = _share_of_luck(frontier)
    per_cent = "over 99%" if share > 0.99 else f"roughly {share:.0%}"
    estimates = (
        f"Luck makes up {per_cent} of the variation in output that the inputs do not explain, and "
        f"waste the rest. With luck set aside, the mean efficiency is "
        f"{rows['efficiency'].mean():.2f}."
    )
    claims: tuple[Claim, ...] = ()
    if p_value is None:
        evidence = Evidence.DESCRIBED
        sentence = (
            "Nothing was tested, because this panel has too few units for a test, so all of the "
            f"differences may be luck. These are estimates only. {estimates}"
        )
    else:
        evidence = Evidence.TESTED
        claims = (WASTE,)
        sentence = (
            f"Not all of it is luck: a test at the {LEVEL:.1%} level shows waste "
            f"({_p_in_words(p_value)}). {estimates}"
        )

    remarks = [f"{HOW_IT_IS_TOLD} The split and the mean are estimates, and can be far off."]
    is_wrong = frontier.wrong_slopes.any(axis=1)
    if claims:
        remarks.append(STRICT_LEVEL)
        remarks.append(_lowest(frontier, rows["efficiency"][~is_wrong]))
    if is_wrong.any():
        remarks.append(
            f"The frontier slopes the wrong way at {is_wrong.sum():,} of the {len(rows):,} rows. "
            "They are marked in the table, and not ranked: do not rely on their efficiencies."
        )
        marks = is_wrong.map({True: "yes", False: "no"})
        rows = rows.join(marks.rename("frontier slopes the wrong way"))
    if frontier.period_shifters:
        remarks.append(
            "Each period has its own level of the frontier, so a good or bad period for all "
            "counts as neither luck nor waste."
        )
    elif _n_periods(frontier.sample) > 1:
        remarks.append(
            "All periods share one frontier, so progress, or a bad period for all, is counted as "
            "luck or waste."
        )
    if frontier.effects:
        remarks.append(
            "The explanations shape the estimates of waste, but whether they go with it was not "
            f"tested. For that, ask “{TITLES[WHY]}”"
        )

    legend = in_words(findings(frontier).only(Kind.LEGEND)) + "."
    tables = {legend: rows} | _coefficients(frontier)

    def figures() -> list[Picture]:
        for_specialists = plot(frontier)
        for_specialists.caption = f"For a specialist. {for_specialists.caption}"
        return [residuals_picture(frontier), for_specialists]

    return Answer(sentence, tables, figures, rows, evidence, claims, tuple(remarks))


def answer(results: Results) -> Answer:
    frontier = results.estimate(StochasticFrontier)
    tested = _tested_frontier(results)
    p_value = _p_value(results)

    wrong_way = _wrong_way(frontier)
    if wrong_way:
        return _no_frontier(frontier, wrong_way)
    if _breakdown(tested):
        return _failed(frontier, _breakdown(tested))
    is_not_shown = _has_wrong_skew(tested) if p_value is None else p_value >= LEVEL
    if is_not_shown:
        return _no_waste_shown(results, p_value)
    if _breakdown(frontier):
        return _failed(frontier, _breakdown(frontier))
    return _split(results, p_value)


def method(results: Results) -> Method:
    frontier = results.estimate(StochasticFrontier)
    form = FORMS[frontier.form]
    references = ["Aigner, Lovell and Schmidt (1977), Journal of Econometrics 6, 21–37."]
    if isinstance(frontier, RayFrontier):
        references.append("Löthgren (1997), Economics Letters 57, 255–259.")
        sentences = [
            f"A {form} stochastic ray frontier was fitted by maximum likelihood to the length of "
            "the outputs' vector, with each output divided by its mean. The outputs' mix enters "
            "as shares in place of the paper's angles, which is an unpublished adaptation."
        ]
    else:
        sentences = [f"A {form} stochastic production frontier was fitted by maximum likelihood."]

    if frontier.effects:
        references.append("Battese and Coelli (1995), Empirical Economics 20, 325–332.")
        sentences.append(
            "Noise is normal, and inefficiency is truncated normal with a mean that depends on "
            f"{listing(f'“{name}”' for name in frontier.effects)}."
        )
    else:
        sentences.append("Noise is normal, and inefficiency is half-normal.")
    if frontier.period_shifters:
        sentences.append("The periods were pooled, with an intercept for each.")
    if frontier.errors == "clustered" and frontier.params["std_error"].notna().any():
        sentences.append("The standard errors are clustered by unit.")

    if "test" in results.by_name:
        references.append("Kodde and Palm (1986), Econometrica 54, 1243–1248.")
        which = ", on a half-normal fit without the explanations" if frontier.effects else ""
        sentences.append(
            f"The hypothesis of no inefficiency was tested by the likelihood ratio{which}."
        )
        if _tested_frontier(results).errors == "clustered":
            sentences.append(
                "The statistic was scaled to allow for a unit's periods being alike. That is an "
                "unpublished adaptation, which has been checked only by simulation."
            )
    else:
        sentences.append("No test was made, since none that allows for this panel was possible.")
    if "efficiency" in answer(results).rows:
        sentences.append("Luck's share is the noise's variance over that of the residuals.")
    return Method(" ".join(sentences), references)


QUESTION = Question(calls, answer, method, lacking, words_its_troubles=True)
