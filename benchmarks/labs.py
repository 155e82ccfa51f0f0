"""Each lab's response to its controls, and its memory:  python benchmarks/labs.py [LAB ...]

Linux only. Every lab has a fresh process, so that none profits from another's stored results.
"""

import os

for pool in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{pool}_NUM_THREADS"] = "1"

import gc
import itertools
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np

import dea_teach as dt

MOVES = 200


def seconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def other_settings(control: object) -> list[object]:
    if hasattr(control, "options"):
        settings = [value for _, value in control.options]
    else:
        settings = np.arange(control.min, control.max + control.step / 2, control.step).tolist()
        settings = settings[:: max(1, len(settings) // 4)]
    return [*(value for value in settings if value != control.value), control.value]


def live(lab: object) -> str:
    """The first visit to each setting, against rendering the finished figure; then many moves."""
    moves = [(each, value) for each in lab.controls.values() for value in other_settings(each)]
    responses, drawings = [], []
    for control, value in moves:
        responses.append(seconds(setattr, control, "value", value))
        picture = lab.draw(**{key: each.value for key, each in lab.controls.items()})
        drawings.append(seconds(picture.png))
        del picture
        gc.collect()
    sizes = []
    for control, value in itertools.islice(itertools.cycle(moves), MOVES):
        control.value = value
        sizes.append(megabytes())
    response, ratio = median(responses), median(np.divide(responses, drawings))
    return (
        f"median {response:.2f} s, {ratio:.1f} times the drawing; slowest {max(responses):.2f} s; "
        f"{MOVES} moves: from {sizes[0]:.0f} MB to at most {max(sizes):.0f}"
    )


def with_a_button(lab: object) -> str:
    """Each control in turn goes through its settings, and stays at the last."""
    runs = []
    for control in lab.controls.values():
        for value in other_settings(control)[:-1]:
            control.value = value
            runs.append(seconds(lab._run.button.click))
    return f"Run takes {min(runs):.1f} to {max(runs):.1f} s"


def workbench(lab: object) -> str:
    inputs, runs = lab.controls["inputs"], []
    check = seconds(setattr, inputs, "value", inputs.value[:-1])
    for lab.controls["n_resamples"].value in (200, 2000):
        runs.append(seconds(lab._run.button.click))
    return f"a change of columns {check:.2f} s; Run takes {runs[0]:.1f} to {runs[1]:.1f} s"


def measure(name: str) -> None:
    make = getattr(dt.labs, name)
    dt.efficiency(dt.load("schools")).peers  # noqa: B018 (loads the compiled solver)
    start = time.perf_counter()
    lab = make()
    opening = time.perf_counter() - start
    how = workbench if not hasattr(lab, "draw") else with_a_button if lab._run else live
    print(f"{name:22}opens in {opening:.1f} s; {how(lab)}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        measure(sys.argv[1])
    else:
        for name in sys.argv[1:] or dt.labs.__all__:
            subprocess.run([sys.executable, __file__, name], check=True)
