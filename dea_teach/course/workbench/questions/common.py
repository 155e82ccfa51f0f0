"""Sentences and tables that several questions use."""

import pandas as pd

from ....base.technologies import TECHNOLOGIES
from ....samples.sample import Sample
from ..calls import Results

CCR = "Charnes, Cooper and Rhodes (1978), European Journal of Operational Research 2, 429–444."
BCC = "Banker, Charnes and Cooper (1984), Management Science 30, 1078–1092."


def each_period(sample: Sample) -> str:
    """The clause that a sentence on method needs for a panel."""
    return "" if sample.period is None else ", with a frontier for each period"


def envelopment(results: Results) -> str:
    """The sentence on method for radial scores."""
    choices = results.choices
    return (
        f"Efficiency was estimated by data envelopment analysis, in {choices.orientation} "
        f"orientation under {TECHNOLOGIES[choices.rts]} to scale{each_period(results.sample)}. "
    )


def cautious_rule(results: Results) -> str:
    """The sentence on method for the units' intervals, or nothing if they were refused."""
    if "result" not in results.by_name:
        return ""
    return (
        f"The units' 95% intervals come from {results.choices.n_resamples:,} subsamples, by "
        "dea-teach's cautious rule. That is an unpublished adaptation, which has been checked only "
        "by simulation."
    )


def has_negative_values(sample: Sample) -> bool:
    return bool((sample.x < 0).any() or (sample.y < 0).any())


def needs_directions(sample: Sample) -> bool:
    """Radial measures can use neither bad outputs nor negative values."""
    return bool(sample.bad_outputs) or has_negative_values(sample)


def beside_the_data(sample: Sample, rows: pd.DataFrame) -> pd.DataFrame:
    """Our columns, and then all of the reader's."""
    data = sample.frame.set_axis(sample.labels)
    is_label = data.columns.isin(sample.labels.names)
    data = data.loc[:, ~is_label]
    return pd.concat([rows, data.reindex(rows.index)], axis=1)


def confidence_limits(results: Results, measure: str) -> pd.DataFrame | None:
    """Each observation's `lower` and `upper`, or None if the bootstrap was refused."""
    if "result" not in results.by_name:
        return None
    table = results.by_name["result"].table
    return table.xs(measure, level="measure")[["lower", "upper"]]
