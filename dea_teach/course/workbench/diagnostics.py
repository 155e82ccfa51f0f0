"""A check-up of a reader's own sample, in plain words.

A finding of the kind TROUBLE undermines any answer, so the reader meets it before the answer.
"""

import warnings
from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ...base.arrays import Vector
from ...base.errors import DataError, FewUnitsWarning
from ...base.findings import Finding, Kind, finding_of
from ...base.wording import count, listing, period_name
from ...measures.efficiency import efficiency
from ...samples.sample import Sample, periods, with_columns
from ...samples.timeline import timeline
from ...samples.validation import warn_if_few
from ..examples import unwarned
from .heaps import heaps
from .size import MOST_ROWS, is_large
from .words import called, in_words

OUTLYING = 2.0  # super-efficiency
ALIKE = 0.98  # correlation, of values and of ranks
COPY_LEEWAY = 0.005  # the share by which a copy may miss an exact multiple
LEAST_ROUNDED = 20  # below this, whole numbers are too coarse to show that one is a copy


class Check(NamedTuple):
    """What a check looks for, as it reads after "no", and the function that looks."""

    subject: str
    look: Callable[[Sample], Iterator[str]]


class CheckUp(NamedTuple):
    """The check-up, in words for the lab's reader."""

    cautions: list[str]  # the findings that undermine any answer
    remarks: list[str]  # all else that it has to say


def _too_few_units(sample: Sample) -> Iterator[str]:
    n_outputs = len(sample.outputs + sample.bad_outputs)
    with warnings.catch_warnings(record=True, action="always", category=FewUnitsWarning) as caught:
        warn_if_few(sample.labels, len(sample.inputs), n_outputs)
    for warning in caught:
        if warning.category is FewUnitsWarning:
            yield Finding(finding_of(warning.message), kind=Kind.TROUBLE)


def _multiple(output: Vector, input_: Vector) -> float | None:
    """The output as a multiple of the input, if it is the same in every row but for rounding."""
    if not input_.any():
        return None
    multiple = float(output @ input_ / (input_ @ input_))
    may_be_rounded = (output % 1 == 0).all() and np.median(output) >= LEAST_ROUNDED
    rounding = 0.5 if may_be_rounded else 0.0
    is_copy = np.allclose(output, multiple * input_, rtol=COPY_LEEWAY, atol=rounding)
    return multiple if is_copy and multiple > 0 else None


def _copies(sample: Sample) -> Iterator[str]:
    outputs = dict(zip(sample.outputs, sample.y.T, strict=True))
    inputs = dict(zip(sample.inputs, sample.x.T, strict=True))
    for output, input_ in product(outputs, inputs):
        multiple = _multiple(outputs[output], inputs[input_])
        if multiple is not None:
            yield Finding(
                f"The output {output!r} is a multiple of the input {input_!r}: about "
                f"{multiple:.3g} times it, in every row. By those two columns no unit does better "
                "than another, so units look efficient whatever else they do. If one column was "
                "worked out from the other, leave it out.",
                kind=Kind.TROUBLE,
            )


def _why_no_super_efficiency(sample: Sample) -> str | None:
    """The reason why the units are not screened for outliers, if there is one."""
    if (sample.x < 0).any() or (sample.y < 0).any():
        return "that measure cannot take negative values"
    if all(len(rows) < 2 for rows in periods(sample).values()):
        return "no unit has another to be compared with"
    if is_large(sample):
        bads_as_inputs = ", with the bad outputs among the inputs" if sample.bad_outputs else ""
        return (
            f"that is slow with more than {MOST_ROWS:,} rows. In Python, look for scores of "
            f"{OUTLYING:g} or more in dt.efficiency(sample, rts='crs', leave_out=True)"
            f"{bads_as_inputs}"
        )
    return None


def _outliers(sample: Sample) -> Iterator[str]:
    # Less of a bad output is better, as of an input, and that is all that a screening needs.
    inputs = sample.inputs + sample.bad_outputs
    screened = with_columns(sample, sample.frame, inputs, sample.outputs)
    try:
        # Under constant returns, since otherwise the largest units have no super-efficiency.
        result = unwarned(efficiency, screened, rts="crs", leave_out=True)
    except DataError as refusal:
        yield Finding("The search for outliers failed. ", finding_of(refusal))
        return
    # A unit without a score is out of the others' reach.
    scores = result.table["efficiency"].fillna(np.inf)
    outliers = scores[scores >= OUTLYING].sort_values(ascending=False)
    names = []
    for label, score in outliers.items():
        how_far = f"{score:.1f}" if np.isfinite(score) else "like no other"
        names.append(f"{called(sample, label)} ({how_far})")
    if names:
        yield (
            f"Possible outliers, which do at least {OUTLYING:g} times as well as any mix of the "
            f"others: {listing(names, 5)}. They set the standard for others, so check their "
            "figures for a slip."
        )


def _zeros(sample: Sample) -> Iterator[str]:
    frame = sample.frame
    sides = {"input": sample.inputs, "output": sample.outputs, "bad output": sample.bad_outputs}
    for side, names in sides.items():
        for name in names:
            n_zeros = int((frame[name] == 0).sum())
            if n_zeros:
                yield (
                    f"The {side} {name!r} is zero in {count(n_zeros, 'row')}. Check that a zero "
                    "there means none, and not that the figure is missing."
                )


def _near_duplicates(sample: Sample) -> Iterator[str]:
    frame = sample.frame
    for side, names in {"input": sample.inputs, "output": sample.outputs}.items():
        varying = frame[[name for name in names if frame[name].nunique() > 1]]
        # One very large unit makes any two columns' values correlate, so their ranks must too.
        correlations = np.minimum(varying.corr(), varying.rank().corr())
        for one, other in combinations(varying.columns, 2):
            if correlations.loc[one, other] > ALIKE:
                yield (
                    f"The {side}s {one!r} and {other!r} are near-duplicates, with a correlation "
                    f"above {ALIKE}. See whether one of them will do."
                )


def unclear_order(panel: Sample) -> str | None:
    """Why the periods cannot be put in order, and what to do in the file, if they cannot."""
    try:
        timeline(panel.labels.unique(level=1))
    except DataError as refusal:
        return (
            f"{in_words(finding_of(refusal))} Write them in the file as numbers, such as 1 and 2, "
            "or as dates like 2020-12-31. If they are the names of sheets or files, rename those."
        )
    return None


def _gaps(panel: Sample) -> Iterator[str]:
    names = panel.labels.unique(level=1)
    times_seen = panel.labels.get_level_values(0).value_counts(sort=False)
    incomplete = times_seen.index[times_seen < len(names)]
    if len(incomplete):
        yield (
            f"The panel has gaps: not every period has {listing(incomplete, 5)}. A unit gets a "
            "Malmquist index only between neighbouring periods in which it is present."
        )
    if unclear := unclear_order(panel):
        yield unclear
        return
    for early, late in timeline(names).gaps:
        yield f"The periods jump from {period_name(early)} to {period_name(late)}."


def _checks(sample: Sample) -> list[Check]:
    """The checks that can be made of this sample."""
    checks = [
        Check("shortage of units", _too_few_units),
        Check("output that is a multiple of an input", _copies),
        Check("column whose values fall in two heaps", heaps),
    ]
    if _why_no_super_efficiency(sample) is None:
        checks.append(Check("outlier that does far better than all others", _outliers))
    checks.append(Check("zeros", _zeros))
    if len(sample.inputs) > 1 or len(sample.outputs) > 1:
        checks.append(Check("near-duplicate columns", _near_duplicates))
    if sample.period is not None:
        checks.append(Check("gaps in the panel", _gaps))
    return checks


def check_up(sample: Sample) -> list[Finding]:
    """What a careful reader would want to look at before trusting any score."""
    findings = [words for check in _checks(sample) for words in check.look(sample)]
    return [words if isinstance(words, Finding) else Finding(words) for words in findings]


def pairing_of_prices(sample: Sample) -> str | None:
    """Which price goes with which quantity, since the controls give them only in order."""
    pairs = [
        *zip(sample.inputs, sample.input_prices, strict=False),
        *zip(sample.outputs, sample.output_prices, strict=False),
    ]
    if not pairs:
        return None
    priced = listing((f"{name!r} at {price!r}" for name, price in pairs), most=20)
    return f"Prices are paired in the order of the columns: {priced}."


def check_up_in_words(sample: Sample) -> CheckUp:
    """The findings, or else what was looked for in vain, and then what was not looked for."""
    findings = check_up(sample)
    cautions = [in_words(finding) for finding in findings if finding.kind is Kind.TROUBLE]
    remarks = [in_words(finding) for finding in findings if finding.kind is not Kind.TROUBLE]
    if not findings:
        absent = listing(f"no {check.subject}" for check in _checks(sample))
        remarks.append(f"It found {absent}.")
    if reason := _why_no_super_efficiency(sample):
        remarks.append(f"Outliers were not sought by their super-efficiency, because {reason}.")
    if pairing := pairing_of_prices(sample):
        remarks.append(pairing)
    return CheckUp(cautions, remarks)
