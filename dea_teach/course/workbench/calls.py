"""The library's calls that answer a question, their results, and those calls as Python."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from ...base.errors import warn
from ...base.findings import finding_of, joined
from ...base.result import Result
from ...base.technologies import Orientation, Returns
from ...inference.bootstrap import bootstrap
from ...measures.scale import scale
from ...samples.sample import Sample
from ..examples import unwarned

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

    `given` is "sample", or the name of an earlier call. If an `optional` call is refused, the
    answer does without it.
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


def run(sample: Sample, choices: Choices, steps: list[Call]) -> Results:
    """Make the calls. An optional one that is refused becomes a warning."""
    by_name: dict[str, Result] = {}
    for call in steps:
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


def python(
    files: list[str], reading: dict[str, object], steps: list[Call], results: Results
) -> str:
    """The lines that read the files with these keywords, and repeat the calls that succeeded."""
    source = files if len(files) > 1 else files[0]
    lines = ["import dea_teach as dt", "", "sample = dt.read(", f"    {source!r},"]
    lines += [f"    {keyword}={value!r}," for keyword, value in reading.items()]
    lines.append(")")
    for call in steps:
        if call.name in results.by_name:
            options = [f"{keyword}={value!r}" for keyword, value in call.options.items()]
            arguments = ", ".join([call.given, *options])
            lines.append(f"{call.name} = dt.{call.function.__name__}({arguments})")
    lines.append(f"dt.save({results.main_name}, 'dea-result.xlsx')")
    lines.append(f"dt.plot({results.main_name})")
    return "\n".join(lines)
