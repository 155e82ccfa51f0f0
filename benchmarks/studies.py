"""A coverage study in several worlds, printed as a table for the manual."""

from collections.abc import Iterable

import dea_teach as dt


def coverage_table(title, worlds: Iterable, procedure, truth=None, n_trials: int = 60) -> None:
    """Print a row for each world and measure. Shares are per cent, ± their Monte Carlo error."""
    print(f"\n{title}; {n_trials} samples\n")
    print("| World | Measure | Coverage | Median width | Unbounded |")
    print("|---|---|---|---|---|")
    for seed, world in enumerate(worlds):
        study = dt.coverage(world, procedure, truth=truth, n_trials=n_trials, rng=seed)
        for measure, row in study.table.iterrows():
            coverage = f"{100 * row['coverage']:.0f} ± {100 * row['mc_error']:.0f}"
            width = f"{round(row['median_width'], 9):.2g}"
            unbounded = f"{100 * row['unbounded']:.0f}"
            print(f"| {world} | {measure} | {coverage} | {width} | {unbounded} |", flush=True)
