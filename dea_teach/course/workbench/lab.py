"""From a reader's question and file to an answer and a report, without code."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape

import ipywidgets as widgets
from traitlets import Bunch

from ...base.display import View, shown
from ...base.errors import FewUnitsWarning
from ...base.progress import reporting
from ...base.wording import listing
from ...files.header import YEAR
from ...files.read import read
from ...files.sources import content
from ...files.workbook import Workbook, is_workbook
from ...measures.efficiency import Efficiency
from ...plots.spots import Settings
from ...plots.theme import Picture
from ...samples.sample import Sample, column_names, require_sample
from ..examples import rice_workbook, schools
from ..pages import paragraphs
from ..widgets.controls import RunButton
from ..widgets.explorer import Lab
from . import calls, form, questions, report, showing
from .calls import Choices
from .diagnostics import CheckUp, check_up_in_words, unclear_order
from .panels import Panel, download_link
from .preview import File, preview, preview_html
from .questions import QUESTIONS, units
from .questions.common import needs_directions
from .questions.titles import BADS, GROUPS, GROWTH, LUCK, PRICES, RAY, UNITS, WHY
from .size import is_large
from .words import called

AFTER_RUN = ("result", "advice", "tables", "more", "report")  # the panels that a change clears
MENU_LENGTH = 100  # the units that can be looked at, if the sample is large
WITH_EXPLANATIONS = (WHY, LUCK, RAY)


def _lacking(sample: Sample, choices: Choices) -> str | None:
    """What the reader must still choose, or mend in the file, before the question is answered."""
    lacking = questions.lacking(sample, choices)
    if lacking is None and choices.method == GROWTH:
        return unclear_order(sample)
    return lacking


class Workbench(Lab):
    """Four steps. A change in one clears what follows from it, so nothing stale is shown."""

    def __init__(self, sample: Sample | None = None) -> None:
        super().__init__()
        self.controls = form.controls()
        self._panels = {name: Panel() for name in ("file", "checkup", *AFTER_RUN)}
        self._run = RunButton(self._analyse)
        self._write = RunButton(self._report)
        self._write.button.description = "Write the report"
        self._example = widgets.Button(description="Take the example")
        self._rice = widgets.Button(description="Take the rice farms")
        buttons = {
            "run": self._run,
            "write": self._write,
            "example": self._example,
            "rice": self._rice,
        }
        self._box = form.lay_out({**self.controls, **self._panels, **buttons, "image": self._image})

        self._files: list[File] = []
        self._sample: Sample | None = None
        self._check_up = CheckUp(cautions=[], remarks=[])
        self._study: report.Study | None = None
        self._code = ""
        self._busy = False
        self._rts_is_chosen = False

        self._on_change(["upload", "path"], self._open)
        self._on_change([*form.READING, "layout", "sheets"], self._preview)
        self._on_change([*form.ROLES, *form.OPTIONS], self._check)
        self._on_change(form.SETTINGS, self._choose)
        self._on_change(["focus"], self._advise)
        self._example.on_click(lambda _: self._take(schools(), "example.csv"))
        self._rice.on_click(lambda _: self._load({"rice.xlsx": rice_workbook()}))

        if sample is None:
            self._take(schools(), "example.csv")
        else:
            self._take(sample, "sample.csv")
        self._analyse()

    def _on_change(self, names: Sequence[str], step: Callable[[Bunch], None]) -> None:
        """Take the step whenever the reader changes one of these controls."""

        def unless_busy(change: Bunch) -> None:
            if not self._busy:
                step(change)

        for name in names:
            self.controls[name].observe(unless_busy, "value")

    @contextmanager
    def _setting_controls(self) -> Iterator[None]:
        """Meanwhile a control's change is the lab's own doing, and starts no step."""
        self._busy = True
        try:
            yield
        finally:
            self._busy = False

    @contextmanager
    def _step(self, panel: str) -> Iterator[list[str]]:
        """Collect a panel's HTML. Warnings and errors join it as words."""
        with self._panels[panel].collecting() as parts, self._setting_controls():
            yield parts

    # The file.

    def _take(self, sample: Sample, name: str) -> None:
        """Load a sample as if it were a file, and choose its columns."""
        require_sample(sample)
        self._load({name: sample.frame.to_csv(index=False).encode()})
        with self._setting_controls():
            for role in form.ROLES:
                # Reading a file tidies the white space in its columns' names.
                columns = column_names(getattr(sample, role))
                names = tuple(" ".join(str(column).split()) for column in columns)
                if role in form.LISTS:
                    self.controls[role].value = names
                else:
                    self.controls[role].value = names[0] if names else None
            self.controls["allow_negative"].value = sample.allow_negative
            if needs_directions(sample):
                self.controls["method"].value = BADS
        self._check()

    def _open(self, change: Bunch) -> None:
        """Load the files that were uploaded, or the one whose name was typed."""
        if not change.new:
            return
        if isinstance(change.new, str):
            path = change.new.strip(" \"'")
            self._load({path: path})
        else:
            self._load({file["name"]: file for file in change.new})

    def _load(self, sources: Mapping[str, object]) -> None:
        """Start afresh with these files, by their names. Several are the periods of one panel."""
        self._files = []
        with self._step("file"):
            self._clear_sample()
            form.reset_reading(self.controls)
            files = [File(name=name, content=content(sources[name])) for name in sorted(sources)]
            self._guess_layout(files)
            self._files = files
        if self._files:
            self._preview()

    def _guess_layout(self, files: list[File]) -> None:
        """Offer the sheets, and see whether the periods are in their names or in the files'."""
        controls = self.controls
        data = files[0]["content"]
        sheets = Workbook(data).visible if is_workbook(data) else []
        form.offer(controls["sheet"], sheets)
        form.offer(controls["sheets"], sheets)
        years = [sheet for sheet in sheets if YEAR.search(sheet)]
        if len(years) > 1:
            controls["sheets"].value = tuple(years)
            controls["layout"].value = "sheets"
        else:
            controls["sheets"].value = tuple(sheets)
            controls["layout"].value = None
        if len(files) > 1:
            controls["layout"].value = "files"
            controls["sheet"].index = None

    def _preview(self, change: object = None) -> None:
        """Show the table as it is read, and offer its columns."""
        controls = self.controls
        first = None
        with self._step("file") as parts:
            self._clear_sample()
            layout = controls["layout"].value
            form.set_visible(controls["sheets"], layout == "sheets")
            form.set_visible(
                controls["sheet"], layout != "sheets" and bool(controls["sheet"].options)
            )
            first = preview(self._files, controls)
            parts.append(preview_html(first, self._files, layout))
            form.offer_columns(controls, first.table.names)
        if first is not None:
            self._check()

    # The columns.

    def _clear_sample(self) -> None:
        self._sample = None
        self._panels["checkup"].clear()
        self._clear_result()

    def _check(self, change: object = None) -> None:
        """Read the sample from the chosen columns, and give it a check-up."""
        with self._step("checkup") as parts:
            self._clear_sample()
            reading = form.keywords(self.controls)
            if "inputs" not in reading or "outputs" not in reading:
                parts.append("<p>Choose at least one input and one output.</p>")
                return
            if "period" in reading and "unit" not in reading and self.controls["layout"].value:
                parts.append("<p>Choose the unit's name, to follow it through the periods.</p>")
                return
            # The check-up says it if there are too few units.
            warnings.simplefilter("ignore", FewUnitsWarning)
            sample = read(self._files, **reading)
            view = shown(sample)
            sentence = f"{view.sentence} The first rows, as numbers:"
            parts.append(View(sentence, view.table.head(3), view.attribute).html())
            with reporting():
                self._check_up = check_up_in_words(sample)
            parts.append(showing.cautions_html(self._check_up.cautions))
            for remark in self._check_up.remarks:
                parts.append(f"<p><b>Check-up:</b> {escape(remark)}</p>")
            self._sample = sample
            self._clear_result()

    # The question.

    def _choices(self) -> Choices:
        choices = Choices(**{name: self.controls[name].value for name in form.SETTINGS})
        if choices.method not in WITH_EXPLANATIONS:
            return choices._replace(effects=())
        return choices

    def _choose(self, change: Bunch) -> None:
        """Each question has its usual returns to scale, until the reader chooses."""
        if change.owner is self.controls["rts"]:
            self._rts_is_chosen = True
        if not self._rts_is_chosen:
            with self._setting_controls():
                self.controls["rts"].value = "crs" if self._choices().method == GROWTH else "vrs"
        self._clear_result()

    def _clear_result(self) -> None:
        """Take the answer away, and offer only the controls that the question uses."""
        controls = self.controls
        choices = self._choices()
        controls["rts"].disabled = choices.method in (LUCK, RAY)
        controls["orientation"].disabled = choices.method in (LUCK, RAY, PRICES, BADS)
        controls["n_resamples"].disabled = choices.method in (GROUPS, LUCK, RAY)
        form.set_visible(controls["effects"], choices.method in WITH_EXPLANATIONS)
        form.set_visible(controls["focus"], False)
        self._image.layout.display = "none"
        self._write.layout.display = "none"
        self._caption = ""
        self._code = ""
        self._study = None
        for name in AFTER_RUN:
            self._panels[name].clear()

        if self._sample is None:
            self._run.button.disabled = True
            return
        lacking = _lacking(self._sample, choices)
        self._run.button.disabled = lacking is not None
        if lacking is not None:
            self._panels["result"].show(f"<p>{escape(lacking)}</p>")

    # The answer.

    def _analyse(self, change: object = None) -> None:
        choices = self._choices()
        if self._sample is None or _lacking(self._sample, choices):
            return
        with self._step("result") as parts, self._run.following():
            self._clear_result()
            question = QUESTIONS[choices.method]
            steps = question.calls(self._sample, choices)
            names = [file["name"] for file in self._files]
            reading = form.keywords(self.controls)
            if refusal := calls.too_slow(self._sample, steps):
                self._code = calls.python_to_try(names, reading, steps)
                parts.append(paragraphs(refusal))
                parts.append(showing.code_html(self._code, "make the analysis"))
                return
            results = calls.run(self._sample, choices, steps)
            answer = question.answer(results)
            self._code = calls.python(names, reading, steps, results)
            study = report.Study(listing(names, most=50), choices, results, answer, self._code)
            self._show_figure(study)
            self._panels["tables"].show(showing.tables_html(study))
            downloads = showing.downloads_html(study, self._image.value, self._files[0])
            self._panels["more"].show(downloads)
            parts.append(showing.headline_html(answer, self._check_up.cautions))
            self._study = study
        if choices.method == UNITS:
            self._advise()

    def _show_figure(self, study: report.Study) -> None:
        picture = study.answer.figures()[0]
        if is_large(study.results.sample):
            picture.spots = []
        if study.choices.method == UNITS:
            self._offer_units(picture, study.results.estimate(Efficiency))
        self._put_up(picture, picture.caption)
        self._image.layout.display = None
        self._write.layout.display = None
        cautions = report.cautions_above(study.answer, self._check_up.cautions)
        self._caption = " ".join([*cautions, study.answer.sentence])
        self._leave_still(self._caption)

    def _offer_units(self, picture: Picture, estimate: Efficiency) -> None:
        """Let the reader pick a unit by a click or from a menu, and begin with the worst."""
        picture.spots = [
            spots._replace(click=lambda unit: {"focus": unit}) for spots in picture.spots
        ]
        sample = estimate.sample
        labels = sample.labels
        scores = estimate.table["efficiency"].reset_index(drop=True)
        offered = scores.nsmallest(MENU_LENGTH) if is_large(sample) else scores
        focus = self.controls["focus"]
        focus.options = [(called(sample, labels[row]), row) for row in offered.index]
        focus.index = int(offered.argmin())
        form.set_visible(focus, True)

    def _set(self, settings: Settings) -> None:
        if self._sample is not None and settings["focus"] in self._sample.labels:
            self.controls["focus"].value = self._sample.labels.get_loc(settings["focus"])

    def _advise(self, change: object = None) -> None:
        """Show the peers and the targets of the unit in focus."""
        if self._study is None:
            return
        with self._step("advice") as parts:
            results = self._study.results
            label = results.sample.labels[self.controls["focus"].value]
            advice = units.advice(results, label)
            if is_large(results.sample):
                further = (
                    f"With so many rows, the menu has only the {MENU_LENGTH} lowest, and the "
                    "picture takes no click. The table to download has every unit's targets."
                )
            else:
                further = "Click on a unit in the picture to see its own."
            parts.append(paragraphs(f"{advice.sentence} {further}"))
            parts.append(report.table_html(advice.table))

    def _report(self, change: object = None) -> None:
        if self._study is None:
            return
        with self._step("report") as parts, self._write.following():
            reading = self._panels["checkup"].notes
            skipped = form.row_numbers(self.controls["skip_rows"])
            if skipped:
                left_out = f"Row {listing(skipped, most=50)} of the file was left out by choice."
                reading = [left_out, *reading]
            notes = report.Notes(
                reading=reading,
                check_up=[*self._check_up.cautions, *self._check_up.remarks],
                analysis=self._panels["result"].notes,
                cautions=self._check_up.cautions,
            )
            page = report.page(self._study, notes)
            link = download_link("dea-report.html", page.encode(), "Download the report")
            parts.append(f"<p>{link}</p>")
