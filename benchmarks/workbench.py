"""Lesson 13's lab and its report:  python benchmarks/workbench.py [ROWS [QUESTION ...]]

The times are seconds of one processor. The sample is simulated, with three inputs and two outputs.
"""

import os

for pool in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{pool}_NUM_THREADS"] = "1"

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import dea_teach as dt
from dea_teach.course.workbench.lab import Workbench
from dea_teach.course.workbench.questions import titles

COLUMNS = {"inputs": ("x1", "x2", "x3"), "outputs": ("y1", "y2")}
PANEL = {"unit": "unit", "period": "period"}
# What each question sets, beside those columns.
QUESTIONS: dict[str, dict[str, object]] = {
    "units": {"method": titles.UNITS},
    "growth": {"method": titles.GROWTH, **PANEL},
    "groups": {"method": titles.GROUPS, "group": "region"},
    "why": {"method": titles.WHY, "effects": ("age",)},
    "luck": {"method": titles.LUCK, "outputs": ("y1",)},
    "ray": {"method": titles.RAY},
    "prices": {"method": titles.PRICES, "input_prices": ("w1", "w2", "w3")},
    "bads": {"method": titles.BADS, "bad_outputs": ("smoke",)},
    "green-growth": {"method": titles.GROWTH, "bad_outputs": ("smoke",), **PANEL},
}


def table(n_rows: int, n_periods: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    world = dt.simulate.World(
        n=n_rows // n_periods, inputs=3, outputs=2, periods=n_periods, noise=0.05
    )
    frame = world.draw(rng).frame
    frame["region"] = rng.choice(["north", "south"], len(frame))
    frame["age"] = rng.uniform(1, 50, len(frame))
    frame["smoke"] = frame["x1"] * rng.uniform(1, 2, len(frame))
    for price in ("w1", "w2", "w3"):
        frame[price] = rng.uniform(1, 2, len(frame))
    return frame.round(4)


def seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def choose(lab: Workbench, path: Path, settings: dict[str, object]) -> None:
    """Open the file, and choose the outputs last, so that the sample is read only once."""
    lab.controls["path"].value = str(path)
    lab.controls["outputs"].value = ()
    chosen = COLUMNS | settings
    outputs = chosen.pop("outputs")
    for name, value in chosen.items():
        lab.controls[name].value = value
    lab.controls["outputs"].value = outputs


def measure(question: str, n_rows: int, folder: Path) -> str:
    settings = QUESTIONS[question]
    path = folder / f"{question}.csv"
    table(n_rows, n_periods=4 if "period" in settings else 1).to_csv(path, index=False)
    lab = dt.labs.your_data()
    reading = seconds(lambda: choose(lab, path, settings))
    answer = seconds(lab._run.button.click)
    report = seconds(lab._write.button.click)
    if any('role="alert"' in panel.value for panel in lab._panels.values()):
        outcome = "FAILED"
    elif lab._study is None:
        outcome = "refused"
    else:
        outcome = "answered"
    megabytes = sum(len(panel.value) for panel in lab._panels.values()) / 1e6
    return f"{question:<13}{reading:8.1f}{answer:8.1f}{report:8.1f}{megabytes:8.1f}  {outcome}"


def main() -> None:
    sizes = [int(sys.argv[1])] if len(sys.argv) > 1 else [1_000, 3_000, 100_000]
    with tempfile.TemporaryDirectory() as folder:
        for n_rows in sizes:
            print(f"{n_rows:<8,} rows    read  answer  report      MB")
            for question in sys.argv[2:] or QUESTIONS:
                print(measure(question, n_rows, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
