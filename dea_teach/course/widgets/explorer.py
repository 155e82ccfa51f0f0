"""A lab: controls, a function that draws, and one lasting picture."""

import inspect
import sys
from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape
from io import BytesIO
from typing import NamedTuple

import ipywidgets as widgets
from matplotlib.figure import Figure
from PIL import Image
from traitlets import Bunch

from ...base.display import NO_MATH
from ...base.progress import reporting
from ...base.wording import listing, nearest
from ...plots.spots import Settings
from ..stills import MARK, WIDGET_VIEW, leave_still
from .board import Board
from .controls import RunButton, button, on_a_step
from .guide import Guide
from .stage import Stage, encoded
from .steps import State, Step, controls_named_by, is_same


class MimeBundle(NamedTuple):
    """What a notebook is given to show, by MIME type."""

    data: dict[str, object]
    metadata: dict[str, object]


class Lab:
    """It shows as its live `_box`, and as its picture for a reader without a kernel."""

    _box: widgets.Widget

    def __init__(self) -> None:
        self._image = Board(self._set)
        self._stage = Stage()
        self._caption = ""
        self._displayed = False

    def _set(self, settings: Settings) -> None:
        """Do as a click or a drag in the picture asks."""

    def _put_up(self, figure: Figure, caption: str) -> None:
        self._image.show(figure, self._stage.png(figure), caption)
        self._leave_still(caption)

    def _leave_still(self, caption: str) -> None:
        if self._displayed:
            leave_still(self._box.model_id, caption, self._image.value)

    def __repr__(self) -> str:
        return self._caption

    def _repr_mimebundle_(self, **options: object) -> MimeBundle:
        self._displayed = "ipykernel" in sys.modules
        # Spelled out, since the widgets of ipywidgets 7 have no such method to ask.
        view = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        data: dict[str, object] = {WIDGET_VIEW: view, "text/plain": self._caption}
        if self._image.value:
            smallest_png = encoded(Image.open(BytesIO(self._image.value)), level=9)
            data["image/png"] = b64encode(smallest_png).decode()
        # On Colab, anywidget's metadata has the address of the script that can show the picture.
        _, metadata = self._image._repr_mimebundle_() or ({}, {})
        return MimeBundle(data, metadata | {MARK: {}, "image/png": {"width": self._image.width}})


class Explorer(Lab):
    """A lab of your own: a picture that is drawn again whenever a control moves.

    Parameters
    ----------
    draw : callable
        Takes one keyword for each control, and returns a matplotlib figure. If the figure has a
        `caption`, that stands under it. A ValueError refuses a state, and is shown as a sentence.
    steps : list of Step, optional
        A path of predictions and goals, which the lab shows one at a time.
    **controls : ipywidgets
        Any widgets that have a `value`. They stay in `.controls`, by name.

    Examples
    --------
    >>> import ipywidgets, dea_teach as dt
    >>> def draw(rts):
    ...     return dt.plot(dt.efficiency(dt.load("electricity"), rts=rts))
    >>> lab = Explorer(draw, rts=ipywidgets.ToggleButtons(options=["vrs", "crs"]))
    >>> lab.controls["rts"].value = "crs"
    >>> lab
    Input efficiency, constant returns: 155 units, from 1.00 down to 0.18.
    """

    def __init__(
        self,
        draw: Callable[..., object],
        *,
        steps: Sequence[Step] | widgets.Widget = (),
        **controls: widgets.Widget,
    ) -> None:
        if isinstance(steps, widgets.Widget):  # a control may have this name too
            controls["steps"] = steps
            steps = ()
        _require_controls_for(draw, controls)
        _require_steps_for(controls, steps)
        super().__init__()
        self.draw = draw
        self.controls = controls
        self._holding = False
        self._line = widgets.HTML()
        for name, control in controls.items():
            if getattr(control, "description", None) == "":
                control.description = name
            control.observe(self._moved, "value")
        self._panel = widgets.HBox(self._visible_controls(), layout={"flex_flow": "row wrap"})
        # A lecture's slide lays the parts out by these names.
        self._panel.add_class("dea-controls")
        self._image.add_class("dea-picture")
        self._line.add_class("dea-caption")

        self._guide = Guide(steps, controls, self._go_to) if steps else None
        if self._guide:
            parts = [self._guide.task, self._panel, self._image, self._guide.outcome, self._line]
        else:
            opening = self._values()
            self._panel.children += (button("Reset", lambda _: self._go_to(opening)),)
            parts = [self._panel, self._image, self._line]
        self._box = widgets.VBox(parts, layout={"max_width": "830px"})
        self._box.add_class("dea-lab")
        if self._guide:
            self._guide.begin()
        else:
            self._redraw()

    def _visible_controls(self) -> list[widgets.Widget]:
        return [
            control for control in self.controls.values() if isinstance(control, widgets.DOMWidget)
        ]

    def _values(self) -> Settings:
        return {name: control.value for name, control in self.controls.items()}

    def _move_controls(self, settings: Settings) -> None:
        """Move several controls without drawing."""
        self._holding = True
        try:
            for name, value in settings.items():
                self.controls[name].value = on_a_step(self.controls[name], value)
        finally:
            self._holding = False

    def _set(self, settings: Settings) -> None:
        before = self._values()
        self._move_controls(settings)
        if not all(map(is_same, self._values().values(), before.values())):
            self._follow()

    def _go_to(self, settings: Settings) -> None:
        """Move the controls and draw at once, even in a lab that would wait for its button."""
        self._move_controls(settings)
        self._redraw()

    def _moved(self, change: Bunch) -> None:
        # A browser sends back a slider's value that we have set, with an error in its last digit.
        is_echo = isinstance(change.owner, widgets.FloatSlider) and is_same(change.old, change.new)
        if not (self._holding or is_echo):
            self._follow()

    def _follow(self) -> None:
        with reporting():
            self._redraw()

    def _redraw(self) -> None:
        values = self._values()
        state = None
        try:
            with self._stage.lent():
                figure = _figure_of(self.draw(**values))
            caption = str(getattr(figure, "caption", ""))
            self._put_up(figure, caption)
            state = State(**{**getattr(figure, "facts", {}), **values})
            self._say(caption, has_picture=True)
        except ValueError as refusal:
            self._say(str(refusal), has_picture=False)
        except Exception as error:
            self._report(error)
            raise
        if self._guide:
            try:
                self._guide.see(state)
            except Exception as error:
                self._report(error)
                raise

    def _report(self, error: Exception) -> None:
        """JupyterLab hides a callback's traceback in its log, and the lab would seem frozen."""
        self._say(f"This lab failed ({type(error).__name__}: {error}).", has_picture=False)

    def _say(self, caption: str, has_picture: bool) -> None:
        self._caption = caption
        self._image.layout.visibility = "visible" if has_picture else "hidden"
        self._line.value = (
            f'<p role="status" class="{NO_MATH}" style="min-height: 2.9em; margin: 0">'
            f"{escape(caption)}</p>"
        )


class Experiment(Explorer):
    """A lab that is too slow to follow its controls. It waits for its button."""

    def __init__(
        self, draw: Callable[..., object], *, steps: Sequence[Step] = (), **controls: widgets.Widget
    ) -> None:
        self._run = RunButton(lambda _: self._redraw())
        super().__init__(draw, steps=steps, **controls)

    def _visible_controls(self) -> list[widgets.Widget]:
        return [*super()._visible_controls(), self._run]

    def _follow(self) -> None:
        self._say("The picture shows the earlier settings. Press Run.", has_picture=True)

    def _redraw(self) -> None:
        with self._run.following():
            super()._redraw()


def _require_controls_for(draw: Callable[..., object], controls: dict[str, widgets.Widget]) -> None:
    for name, control in controls.items():
        if not (isinstance(control, widgets.Widget) and control.has_trait("value")):
            raise TypeError(
                f"{name}= must be a widget with a value, such as ipywidgets.FloatSlider(), "
                f"not {control!r}."
            )
    try:
        inspect.signature(draw).bind(**controls)
    except TypeError as mismatch:
        raise TypeError(f"draw must take one argument for each control: {mismatch}.") from None


def _require_steps_for(controls: dict[str, widgets.Widget], steps: Sequence[Step]) -> None:
    if not isinstance(steps, Sequence) or not all(isinstance(step, Step) for step in steps):
        raise TypeError("steps= must be a list of dt.Step.")
    for number, step in enumerate(steps, start=1):
        for name in sorted(controls_named_by(step) - set(controls)):
            raise ValueError(
                f"Step {number} names the control {name!r}.{nearest(name, controls)} "
                f"The lab has {listing(map(repr, controls))}."
            )


def _figure_of(drawn: object) -> Figure:
    """Take whatever an ordinary plotting function gives, and keep pyplot from showing it again."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    if drawn is None and pyplot and pyplot.get_fignums():
        drawn = pyplot.gcf()
    figure = getattr(drawn, "figure", None)
    if not isinstance(figure, Figure):
        raise TypeError(f"draw must return a matplotlib figure, not {type(drawn).__name__}")
    if pyplot and figure.canvas.manager:
        pyplot.close(figure)
    return figure
