"""Any sample under the pointer: a unit's peers, targets and slacks, and who depends on whom."""

from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import traitlets
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from ...base.arrays import NEGLIGIBLE
from ...base.display import datum
from ...base.technologies import TECHNOLOGIES, Orientation, Returns
from ...base.wording import count, listing, unit_name
from ...measures.efficiency import Efficiency, efficiency
from ...plots.rankings import short_name
from ...plots.spots import readings
from ...plots.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    TEXT,
    Picture,
    describe,
    key,
    name_units,
)
from ...samples.sample import Sample, periods, require_sample, with_columns
from ..examples import utilities
from ..widgets.controls import menu, orientations
from ..widgets.explorer import Explorer
from ..widgets.stage import stage
from ..widgets.steps import Step
from ..widgets.switches import Switches
from .peers import shares_of_target

WIDE_RANGE = 30  # sizes that differ by a larger factor get a logarithmic axis
LEAST_READABLE = 0.01  # a smaller amount is mostly zeros

STEPS = [
    Step(
        question="Firm 85 leans on firm 84, the smallest of all. How many of the 140 inefficient "
        "firms have firm 84 as a peer?",
        choices=["A handful", "About 20", "Most"],
        answer="Most",
        goal="Click firm 84, at the top left.",
        show={"unit": 84},
        because="It is a peer of 97 firms, ringed in orange. Some are thousands of times its size: "
        "a mix with a tiny firm is how variable returns scale a large one down.",
    ),
    Step(
        start={"unit": 84},
        question="Suppose that firm 84's accounts are wrong, and we drop it. Whose scores rise by "
        "much?",
        choices=["Those of all 97", "The smallest firms'", "Nobody's"],
        answer="The smallest firms'",
        goal="Tick the box that switches off unit 84.",
        show={"without_units": ["84"]},
        free=["unit"],
        because="All 97 scores rise, but no firm in the larger half gains even 0.01. Six small "
        "firms gain more than 0.1. At the edge of the data, a verdict rests on very few units.",
    ),
    Step(
        question="Firm 85 has slack in capital: the orange part of its bar. What happens to its "
        "score if capital is left out of the model?",
        choices=["It rises", "It stays", "It falls"],
        answer="It stays",
        goal="Switch off capital.",
        show={"without_variables": ["capital"]},
        free=["unit"],
        because="Its peers' mix had capital to spare, so that constraint did not set its score. "
        "But 80 other scores fall, and none rises: there is one way fewer to be the best.",
    ),
]


class Rings(NamedTuple):
    """Units to ring, with their entry in the legend."""

    units: list[Hashable]
    colour: str
    label: str


class Position(NamedTuple):
    """Where one unit stands. It has no peers and no amounts if it is switched off or absent."""

    is_present: bool
    weights: pd.Series  # by peer, beginning with the one that makes most of the target
    followers: list[Hashable]  # the other units whose peer it is
    amounts: pd.DataFrame  # by variable: now, target and slack


def _digits(amount: float, n_digits: int) -> str:
    """Round an amount, and write it without an exponent."""
    rounded = float(f"{amount:.{n_digits}g}")
    if rounded >= 1:
        return datum(rounded)
    return np.format_float_positional(rounded, trim="-")


def _sizes(sample: Sample) -> pd.Series:
    """Take as each row's size the first output, or else input, that tells most rows apart."""
    amounts = pd.DataFrame(
        np.hstack([sample.y, sample.x]), sample.labels, [*sample.outputs, *sample.inputs]
    )
    for variable in amounts:
        if amounts[variable].nunique() > len(amounts) / 2:
            return amounts[variable]
    return amounts[amounts.nunique().idxmax()]


def _without(sample: Sample, units: Collection[str], variables: Collection[str]) -> Sample:
    inputs = [name for name in sample.inputs if unit_name(name) not in variables]
    outputs = [name for name in sample.outputs if unit_name(name) not in variables]
    kept = ~sample.labels.get_level_values(0).map(unit_name).isin(units)
    if not (inputs and outputs and kept.any()):
        raise ValueError("Keep at least one unit, one input and one output switched on.")
    return with_columns(sample, sample.frame[kept], inputs, outputs)


def _by_unit(table: pd.DataFrame, sample: Sample) -> pd.DataFrame:
    """One period's table, without the period in its index."""
    return table if sample.period is None else table.droplevel(1)


def _efficiencies(result: Efficiency) -> pd.Series:
    return _by_unit(result.table, result.sample)["efficiency"]


def _position(result: Efficiency, unit: Hashable) -> Position:
    sample = result.sample
    peers = result.peers
    by_contribution = shares_of_target(sample, peers["weight"]).index
    weights = _by_unit(peers.loc[by_contribution], sample)["weight"]
    followers = [other for other, peer in weights.index if peer == unit and other != unit]
    its_weights = weights[weights.index.get_level_values(0) == unit].droplevel(0)
    units = sample.labels.get_level_values(0)
    if unit not in units:
        no_amounts = pd.DataFrame(columns=["now", "target", "slack"], dtype=float)
        return Position(False, its_weights, followers, no_amounts)
    row = units.get_loc(unit)
    amounts = pd.DataFrame({"target": result.targets.iloc[row], "slack": result.slacks.iloc[row]})
    amounts.insert(0, "now", np.hstack([sample.x[row], sample.y[row]]))
    return Position(True, its_weights, followers, amounts)


def _has_moved(now: pd.Series, usual: pd.Series) -> pd.Series:
    return (now - usual).abs() > NEGLIGIBLE


def _lay_out_sizes(ax: Axes, sizes: pd.Series) -> None:
    """Make the horizontal axis hold the sizes of all periods, so that it stays still."""
    smallest = sizes.min()
    largest = sizes.max()
    if smallest > 0 and largest > WIDE_RANGE * smallest:
        margin = (largest / smallest) ** 0.05
        ax.set(xscale="log", xlim=(smallest / margin, largest * margin))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.12g}"))
        ax.minorticks_off()
    else:
        ax.set_xlim(-0.04 * largest, 1.05 * largest)
        ax.locator_params(axis="x", nbins=5)


def _draw_efficiencies(
    ax: Axes, sizes: pd.Series, usual: pd.Series, now: pd.Series, marked: list[Rings]
) -> None:
    """Draw efficiency against size. The `usual` one is that with everything switched on."""
    now = now.reindex(usual.index)
    marker_size = 6 if len(usual) <= 60 else 4
    tooltip = {f"size ({sizes.name})": sizes, "efficiency": now}
    moved = _has_moved(now, usual)
    if moved.any():
        ax.vlines(sizes[moved], usual[moved], now[moved], color=PALE)
        ax.plot(
            sizes[moved], usual[moved], "o", color=GREY, mfc="white", ms=marker_size, label="before"
        )
        tooltip["with all switched on"] = usual
    ax.plot(sizes, now, "o", color=BLUE, ms=marker_size)
    for rings in marked:
        if rings.units:
            ax.plot(
                sizes.loc[rings.units],
                now.loc[rings.units],
                "o",
                color=rings.colour,
                mfc="none",
                mew=1.8 if len(rings.units) <= 10 else 0.9,
                ms=marker_size + 6,
                label=rings.label,
            )
    ax.set_ylim(0, 1.05)
    name_units(
        ax,
        np.column_stack([sizes, now]),
        usual.index,
        details=readings(tooltip),
        click=lambda unit: {"unit": unit},
    )


def _changes(amounts: pd.DataFrame) -> list[str]:
    """Word each variable's way to its target: in amounts, or in per cent if any is tiny."""
    ends = amounts[["now", "target"]].to_numpy(float)
    has_tiny_amount = ((ends > 0) & (ends < LEAST_READABLE)).any()
    changes = []
    for now, target in ends:
        if np.isnan(now):
            changes.append("off")
        elif now == 0 or not has_tiny_amount:
            changes.append(f"{_digits(now, 3)} → {_digits(target, 3)}")
        elif abs(target / now - 1) < NEGLIGIBLE:
            changes.append("the same")
        else:
            direction = "more" if target > now else "less"
            changes.append(f"{_digits(100 * abs(target / now - 1), 2)}% {direction}")
    return changes


def _draw_targets(ax: Axes, amounts: pd.DataFrame, variables: list[Hashable]) -> None:
    """Each variable's bar is the larger of now and its target, with the gap between them marked."""
    amounts = amounts.reindex(variables)  # a variable that is switched off gets NaN, and no bar
    now = amounts["now"]
    target = amounts["target"]
    rows = range(len(variables))
    larger = np.maximum(now, target).replace(0, 1)
    kept_share = np.minimum(now, target) / larger
    slack_share = amounts["slack"] / larger
    thickness = min(16, 110 / len(variables))
    ax.hlines(rows, 0, np.where(now.isna(), np.nan, 1), colors=PALE, linewidth=thickness)
    ax.hlines(rows, 0, kept_share + slack_share, colors=ORANGE, linewidth=thickness)
    ax.hlines(rows, 0, kept_share, colors=BLUE, linewidth=thickness)
    for row, words in enumerate(_changes(amounts)):
        ax.text(1.05, row, words, va="center", fontsize=TEXT - 2, color=INK)

    def details(row: int) -> str:
        known = amounts.iloc[row].dropna()
        return "\n".join(f"{name}: {_digits(amount, 4)}" for name, amount in known.items())

    middles = [(0.5, row) for row in rows]
    name_units(ax, middles, variables, details=details, sizes=(1, 0.7))
    ax.set_yticks(rows, [short_name(name, 13) for name in variables])
    ax.set(xlim=(0, 2.5), ylim=(len(variables) - 0.5, -0.5), xticks=[])
    ax.spines["bottom"].set_visible(False)


def _caption(unit: Hashable, position: Position, efficiencies: pd.Series, is_off: bool) -> str:
    name = unit_name(unit)
    if is_off:
        return f"Unit {name} is switched off."
    if not position.is_present:
        return f"Unit {name} is absent in this period."
    if all(peer == unit for peer in position.weights.index):
        return f"Unit {name} is efficient, and a peer of {count(len(position.followers), 'other')}."
    score = efficiencies[unit]
    decimals = 3 if score > 0.99 else 2
    mix = [f"{weight:.2g} × unit {unit_name(peer)}" for peer, weight in position.weights.items()]
    caption = f"Unit {name} has an efficiency of {score:.{decimals}f}, against {listing(mix, 6)}."
    slack = position.amounts["slack"]
    if slack.any():
        caption += f" It has slack in {listing(slack.index[slack > 0])}."
    return caption


def explore(sample: Sample | None = None) -> Explorer:
    """Pick a unit of any sample, and see its peers, targets and slacks.

    Switch units or variables off to see who depends on them. A panel is shown a period at a time.
    Without a `sample`, it takes the electric utilities.
    """
    data = utilities() if sample is None else sample
    require_sample(data)
    rows_by_period = periods(data)
    variables = [*data.inputs, *data.outputs]
    all_sizes = _sizes(data)

    @lru_cache(maxsize=8)
    def scored(
        period: Hashable,
        rts: Returns,
        orientation: Orientation,
        without_units: tuple[str, ...],
        without_variables: tuple[str, ...],
    ) -> Efficiency:
        frame = data.frame.iloc[rows_by_period[period]]
        one_period = with_columns(data, frame, data.inputs, data.outputs)
        switched_on = _without(one_period, without_units, without_variables)
        return efficiency(switched_on, rts=rts, orientation=orientation)

    def draw(
        rts: Returns,
        orientation: Orientation,
        unit: Hashable,
        without_units: Sequence[str],
        without_variables: Sequence[str],
        period: Hashable = None,
    ) -> Picture:
        result = scored(period, rts, orientation, tuple(without_units), tuple(without_variables))
        now = _efficiencies(result)
        usual = _efficiencies(scored(period, rts, orientation, (), ()))
        position = _position(result, unit)

        picture, (left, right) = stage((1.35, 1), gap=0.36)
        peers = [peer for peer in position.weights.index if peer != unit]
        marked = [
            Rings(peers, GREEN, "its peers"),
            Rings(position.followers, ORANGE, "it is their peer"),
        ]
        if position.is_present:
            marked.append(Rings([unit], RED, f"unit {short_name(unit, 16)}"))
        sizes = all_sizes.iloc[rows_by_period[period]].set_axis(usual.index)
        _lay_out_sizes(left, all_sizes)
        _draw_efficiencies(left, sizes, usual, now, marked)
        title = "Simulated units" if data.simulated else "Click a unit"
        describe(left, title, f"size ({short_name(sizes.name, 30)})", "efficiency")
        legend_entries, _ = left.get_legend_handles_labels()
        if legend_entries:
            key(left, "lower right", 2)
        _draw_targets(right, position.amounts, variables)
        describe(right, "Now → target", "grey: radial gap; orange: slack")

        picture.caption = _caption(unit, position, now, is_off=unit_name(unit) in without_units)
        if without_units or without_variables:
            n_moved = _has_moved(now, usual).sum()
            picture.caption += (
                f" What is switched off changes {n_moved:,} of {count(len(now), 'score')}."
            )
        return picture

    units = data.labels.unique(level=0)
    latest = list(rows_by_period)[-1]
    first_row = rows_by_period[latest][0]
    opening_unit = 85 if sample is None else data.labels.get_level_values(0)[first_row]
    controls = {"rts": menu("Technology", "vrs", TECHNOLOGIES), "orientation": orientations()}
    if data.period is not None:
        controls["period"] = menu("Period", latest, rows_by_period)
    chosen_unit = menu("Unit", opening_unit, units)
    # Among hundreds of units, only the chosen one is offered a box.
    unit_switches = Switches("Switch off the unit", [unit_name(opening_unit)])
    traitlets.dlink(
        (chosen_unit, "value"), (unit_switches, "offered"), lambda unit: [unit_name(unit)]
    )
    controls["unit"] = chosen_unit
    controls["without_units"] = unit_switches
    controls["without_variables"] = Switches("Switch off a variable", map(unit_name, variables))
    return Explorer(draw, steps=STEPS if sample is None else (), **controls)
