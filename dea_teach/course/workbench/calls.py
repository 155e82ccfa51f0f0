"""The library's calls that answer a question, their results, and those calls as Python."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from ...base.errors import warn
from ...base.findings import finding_of, joined
from ...base.result import Result
from ...base.technologies import Orientation, Returns
from ...inference.bootstrap import bootstrap
from ...measures.directional import directional
from ...measures.prices import cost_efficiency, revenue_efficiency
from ...measures.scale import scale
from ...samples.sample import Sample
from ..examples import unwarned
from . import size

SomeResult = TypeVar("SomeResult", bound=Result)


class Choices(NamedTuple):
    """What the reader has chosen, apart from the file and its columns."""

    method: str
    rts: Returns
    orientation: Orientation
    n_resamples: int
    effects: tuple[str, ...] = ()
    form: str = "cobb-douglas"


class Call(NamedTuple):
    """The line `name = dt.function(given, **options)`.

    `given` is "sample", or the name of an earlier call. If an `optional` call is refused, or the
    sample is large, the answer does without it.
    """

    name: str
    function: Callable[..., Result]
    given: str
    options: dict[str, object]
    optional: bool = False


class Results(NamedTuple):
    """A sample, and the results of a question's calls under the names that its Python gives them.

    Every question has an "estimate". Its intervals or its regression, if any, are the "result".
    """

    sample: Sample
    choices: Choices
    by_name: dict[str, Result]

    @property
    def main_name(self) -> str:
        """The name of the result to save and to draw."""
        return "result" if "result" in self.by_name else "estimate"

    @property
    def main(self) -> Result:
        return self.by_name[self.main_name]

    def estimate(self, kind: type[SomeResult]) -> SomeResult:
        """The estimate, which the caller knows to be of this kind."""
        estimate = self.by_name["estimate"]
        assert isinstance(estimate, kind)
        return estimate


def radial(function: Callable[..., Result], choices: Choices) -> Call:
    """An estimate under the reader's returns to scale and orientation."""
    return Call(
        "estimate", function, "sample", {"rts": choices.rts, "orientation": choices.orientation}
    )


def intervals(choices: Choices) -> Call:
    options = {"method": "cautious", "n_resamples": choices.n_resamples, "rng": 0}
    return Call("result", bootstrap, "estimate", options, optional=True)


def _is_directional(call: Call) -> bool:
    return call.function is directional or call.options.get("measure") == "directional"


def too_slow(sample: Sample, steps: list[Call]) -> str | None:
    """Why the lab will not make these calls, and the way on, if the sample is too large."""
    needs_directions = any(_is_directional(call) for call in steps if not call.optional)
    if not (needs_directions and size.is_large(sample)):
        return None
    return (
        f"The lab answers this question for up to {size.MOST_ROWS:,} rows, and these data have "
        f"{len(sample):,}. With this method, ten times the units take about a hundred times as "
        "long. Give the lab a part of the file, such as one region or units drawn at random. Or "
        "use the Python below, and let it run."
    )


def _most_rows(steps: list[Call]) -> int:
    """The most rows for which the optional ones among these calls are made."""
    programs = (cost_efficiency, revenue_efficiency, directional)
    if any(call.function in programs for call in steps):
        return min(size.MOST_ROWS, size.MOST_ROWS_TO_RESAMPLE_PROGRAMS)
    return size.MOST_ROWS


def _left_out_for_size(sample: Sample, steps: list[Call]) -> list[str]:
    """The names of the calls that a large sample does without, and of any that rest on them."""
    names: list[str] = []
    if len(sample) > _most_rows(steps):
        for call in steps:
            if call.optional or call.given in names:
                names.append(call.name)
    return names


def run(sample: Sample, choices: Choices, steps: list[Call]) -> Results:
    """Make the calls. An optional one that is refused, or left out for size, becomes a warning."""
    left_out = _left_out_for_size(sample, steps)
    if left_out:
        warn(
            f"With more than {_most_rows(steps):,} rows, the lab leaves out the slow parts of this "
            "answer, such as intervals and tests. In the Python that repeats the analysis, they "
            "are the lines that begin with #.",
            UserWarning,
        )
    by_name: dict[str, Result] = {}
    for call in steps:
        is_given_nothing = call.given != "sample" and call.given not in by_name
        if call.name in left_out or is_given_nothing:
            continue
        given = sample if call.given == "sample" else by_name[call.given]
        try:
            if call.function is scale:
                # The lab shows no elasticities, so it need not hear of those that are missing.
                by_name[call.name] = unwarned(scale, given, **call.options)
            else:
                by_name[call.name] = call.function(given, **call.options)
        except ValueError as refusal:
            if not call.optional:
                raise
            warn(joined("A part of the answer is left out.", finding_of(refusal)), UserWarning)
    return Results(sample, choices, by_name)


def _reading_lines(files: list[str], reading: dict[str, object]) -> list[str]:
    source = files if len(files) > 1 else files[0]
    lines = ["import dea_teach as dt", "", "sample = dt.read(", f"    {source!r},"]
    lines += [f"    {keyword}={value!r}," for keyword, value in reading.items()]
    return [*lines, ")"]


def _line(call: Call) -> str:
    options = [f"{keyword}={value!r}" for keyword, value in call.options.items()]
    arguments = ", ".join([call.given, *options])
    return f"{call.name} = dt.{call.function.__name__}({arguments})"


def python_to_try(files: list[str], reading: dict[str, object], steps: list[Call]) -> str:
    """The lines that read the files and make the needed calls, which the lab has not made."""
    needed = [call for call in steps if not call.optional]
    lines = _reading_lines(files, reading)
    lines += [_line(call) for call in needed]
    lines.append(f"dt.save({needed[-1].name}, 'dea-result.xlsx')")
    return "\n".join(lines)


def python(
    files: list[str], reading: dict[str, object], steps: list[Call], results: Results
) -> str:
    """The lines that read the files with these keywords, and repeat the calls that succeeded.

    The calls that were left out for the sample's size are there as comments.
    """
    left_out = _left_out_for_size(results.sample, steps)
    lines = _reading_lines(files, reading)
    for call in steps:
        if call.name in results.by_name:
            lines.append(_line(call))
        elif call.name in left_out:
            lines.append(f"# {_line(call)}")
    lines.append(f"dt.save({results.main_name}, 'dea-result.xlsx')")
    lines.append(f"dt.plot({results.main_name})")
    return "\n".join(lines)
