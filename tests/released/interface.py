"""The public interface, one fact a line. To record new facts:  python tests/released/interface.py

Recording only ever adds lines to interface.txt, since whatever has been released must stay.
"""

import contextlib
import inspect
import io
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import dea_teach as dt
from dea_teach.course.commands.main import main

RECORD = Path(__file__).with_name("interface.txt")
METHODS = {
    "efficiency": ["smoothed", "subsampling", "naive", "cautious"],
    "slack_efficiency": ["smoothed", "jitter", "cautious"],
    "scale": ["unconditional", "cautious"],
    "malmquist": ["smoothed", "smoothed-1996", "naive", "unconditional", "cautious"],
    "aggregate": ["group-subsampling"],
}
PRESETS = ["pharmacies", "eye departments", "two-node pharmacies", "county councils", "uniform"]
PRESETS += ["two groups 1", "two groups 2", "two groups 3"]
PRESETS += ["symmetric mixture", "skew mixture", "exponential"]


def arguments(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{name}: argument {place} is {each.name}"
        if each.kind is each.VAR_KEYWORD:
            yield f"{name}: takes further keywords"
        elif each.default is each.empty:
            yield f"{name}: takes {each.name}"
        else:
            yield from (f"{name}: takes {each.name}", f"{name}: {each.name}={each.default!r}")


def required(function):
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD]


def functions():
    for prefix, module in {"dt": dt, "dt.lp": dt.lp, "dt.simulate": dt.simulate}.items():
        for name in module.__all__:
            exported = getattr(module, name)
            # Users catch these classes or test for them, so how they are made is no promise.
            if inspect.ismodule(exported) or exported in (dt.DataError, dt.Result):
                yield f"{prefix}.{name}"
            elif inspect.isclass(exported) and issubclass(exported, UserWarning):
                yield f"{prefix}.{name}"
                yield f"{prefix}.{name}: is a UserWarning"
            else:
                yield from arguments(f"{prefix}.{name}", exported)
                yield f"{prefix}.{name}: needs only {required(exported)}"


def members(name, thing):
    """Its attributes, their arguments, and the columns and row levels of its tables."""
    if isinstance(thing, dt.Result):
        yield f"{name}: is a dt.Result"
    for attribute in (each for each in dir(thing) if not each.startswith("_")):
        if not hasattr(thing, attribute):  # a table that only another kind of bootstrap has
            continue
        value, where = getattr(thing, attribute), f"{name}.{attribute}"
        yield from arguments(where, value) if inspect.ismethod(value) else [where]
        if isinstance(value, pd.DataFrame):
            yield f"{where}: rows by {list(value.index.names)}"
            if attribute != "replicates":
                yield from (f"{where}: column {column}" for column in value)
                for level in {"measure", "parameter", "null"} & set(value.index.names):
                    yield from (f"{where}: row {row}" for row in value.index.unique(level))
        elif attribute == "settings":
            yield from (f"{where}: {key}" for key in value)


def examples():
    """One of each kind of sample, world and result."""
    schools, rice = dt.load("schools"), dt.load("rice")
    rice = rice.subset(rice.frame["year"] < 1992)
    nodes = dt.simulate.World(n=12, periods=2, two_nodes=True).draw(0)
    made = {
        "efficiency": dt.efficiency(schools),
        "aggregate": dt.aggregate(schools),
        "aggregate with prices": dt.aggregate(rice),
        "network": nodes.network,
        "network_efficiency": dt.network_efficiency(nodes, nodes.network),
        "network_malmquist": dt.network_malmquist(nodes, nodes.network),
        "ray_frontier": dt.ray_frontier(schools, estimator="cols"),
        "returns_to_scale_test": dt.returns_to_scale_test(schools, n_resamples=19, rng=0),
        "bootstrap_t": dt.bootstrap_t(np.arange(9.0), np.mean, rng=0),
        "check": dt.check("plant_f", 0.75),
    }
    for name in ("cost_efficiency", "revenue_efficiency", "slack_efficiency", "scale", "malmquist"):
        made[name] = getattr(dt, name)(rice)
    made["stochastic_frontier"] = dt.stochastic_frontier(rice, effects="age")
    made["likelihood_ratio"] = dt.likelihood_ratio(made["stochastic_frontier"])
    for name, methods in METHODS.items():
        for method in methods:
            made[f"{method} {name}"] = dt.bootstrap(made[name], method=method, n_resamples=9, rng=0)
    made["sbm"], made["directional"] = dt.sbm(rice), dt.directional(rice)
    for name in (
        "sbm",
        "directional",
        "cost_efficiency",
        "revenue_efficiency",
        "network_efficiency",
    ):
        made[f"cautious {name}"] = dt.bootstrap(made[name], n_resamples=9, rng=0)
    made["evaluate"] = dt.evaluate(rice, lambda *unit: dt.lp.input_envelopment(*unit, "crs"))
    made["directional malmquist"] = dt.malmquist(rice, measure="directional", frontier="period")
    made["cost_frontier"] = dt.cost_frontier(rice, estimator="time-varying")
    made["second_stage"] = dt.second_stage(
        made["efficiency"], effects="program", n_resamples=9, rng=0
    )
    made["compare_groups"] = dt.compare_groups(made["group-subsampling aggregate"])
    made["compare_groups of an aggregate"] = dt.compare_groups(made["aggregate"], rng=0)
    made["local_returns_test"] = dt.local_returns_test(made["unconditional scale"])
    for name in ("aggregate", "malmquist"):
        made[f"asymptotic {name}"] = dt.asymptotic(made[name], n_splits=1, rng=0)
    made["coverage"] = dt.coverage(
        dt.simulate.World(n=12),
        lambda sample, rng: dt.bootstrap(dt.efficiency(sample), n_resamples=9, rng=rng),
        n_trials=2,
        rng=0,
    )
    made |= {f"load {name}": dt.load(name) for name in dt.datasets().index}
    for name in PRESETS:
        made[f"preset {name}"] = world = dt.simulate.preset(name)
        if isinstance(sample := world.draw(0), dt.Sample):
            made[f"sample of {name}"] = sample
    return made


def labs():
    for name in dt.labs.__all__:
        yield f"dt.labs.{name}"
        for key, control in getattr(dt.labs, name)().controls.items():
            yield f"dt.labs.{name}: control {key}"
            options = getattr(control, "options", ()) if name != "your_data" else ()
            yield from (f"dt.labs.{name}: {key} may be {json.dumps(each[1])}" for each in options)


def commands():
    def usage(*words):
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            main([*words, "--help"])
        return text.getvalue()

    for command in re.search(r"\{(.*?)\}", usage())[1].split(","):
        yield f"dea-teach {command}"
        for flag in re.findall(r"^  (--[\w-]+)", usage(command), re.M):
            yield f"dea-teach {command} {flag}"


def facts():
    with warnings.catch_warnings(action="ignore"):
        found = {*functions(), *labs(), *commands()}
        found |= {f"dt.datasets(): column {column}" for column in dt.datasets()}
        return found | {fact for key, each in examples().items() for fact in members(key, each)}


def recorded():
    return set(RECORD.read_text("utf-8").splitlines()) if RECORD.exists() else set()


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | facts())), "utf-8")
