"""The path through a lab: its steps, shown one at a time, with "Show me", "Reset" and "Next"."""

import os
from collections.abc import Callable, Mapping, Sequence
from html import escape

import ipywidgets as widgets

from ...base.display import NO_MATH
from ...base.wording import listing
from ...plots.spots import Settings
from .controls import button
from .steps import State, Step, explanation, is_reached, strays

# If this is in the environment, a guess is the class's vote, and only the instructor reveals.
DEMO = "DEA_TEACH_DEMO"


class Guide:
    """It follows the lab's state, and says when a step is done and what that shows.

    `task` goes above the picture and `outcome` below it. So the picture does not shift under the
    pointer when a goal is met in the middle of a drag.
    """

    def __init__(
        self,
        steps: Sequence[Step],
        controls: Mapping[str, widgets.Widget],
        go_to: Callable[[Settings], None],
    ) -> None:
        """`go_to` moves the controls, draws the picture, and so calls `see`."""
        self.steps = list(steps)
        self.number = 0
        self.guess = ""
        self.is_done = False
        self._controls = controls
        self._opening = {name: control.value for name, control in controls.items()}
        self._go_to = go_to
        self._state: State | None = None
        self._is_by_hand = False
        self._is_demo = DEMO in os.environ

        most_choices = max(len(step.choices) for step in self.steps)
        self.choices = [button("", self._choose) for _ in range(most_choices)]
        self.show_me = button("Show me", self._show)
        self.reset = button("Reset", self.begin)
        self.next = button("Next", self._go_on)
        self.show_me.add_class("dea-first-of-three")
        self._text = widgets.HTML()
        buttons = widgets.HBox(
            [*self.choices, self.show_me, self.reset, self.next], layout={"flex_flow": "row wrap"}
        )
        self.task = widgets.VBox([self._text, buttons])
        self.task.add_class("dea-task")
        self.outcome = widgets.HTML()
        self.outcome.add_class("dea-answer")

    @property
    def step(self) -> Step:
        return self.steps[self.number]

    @property
    def start(self) -> Settings:
        return {**self._opening, **self.step.start}

    def begin(self, _: object = None) -> None:
        """Start the current step afresh."""
        self.guess = ""
        self.is_done = False
        self._state = None
        self._write_task()
        self._write_outcome("")
        self._go_to(self.start)

    def see(self, state: State | None) -> None:
        """Take note of a new picture. The state is None while the lab shows none."""
        self._state = state
        if self.is_done:
            # A drag goes on past the point where it met the goal, and the numbers must follow it.
            if state is not None and self._is_borne_out(state):
                self._explain(state)
            return
        self._write_outcome("")
        waits_for_answer = self.step.question and (self._is_demo or not self.guess)
        if state is None or waits_for_answer or not is_reached(self.step, state):
            return
        if moved := strays(self.step, self.start, state):
            names = listing(f"“{_label(name, self._controls[name])}”" for name in moved)
            self._write_outcome(
                f"This step needs {escape(names)} left as at its start. Press Reset, and try again."
            )
        else:
            self._finish(state, by_hand=True)

    def _is_borne_out(self, state: State) -> bool:
        return is_reached(self.step, state) and not strays(self.step, self.start, state)

    def _choose(self, chosen: widgets.Button) -> None:
        if self.is_done:
            return
        self.guess = chosen.description
        self._write_task()
        if self.step.goal:
            self.see(self._state)
        elif not self._is_demo:
            self._show()

    def _show(self, _: object = None) -> None:
        self.is_done = True  # or the move below would count as the student's own
        self._is_by_hand = False
        self._go_to({**self.start, **self.step.show})
        if self._state is None:
            self.is_done = False
        else:
            self._finish(self._state, by_hand=False)

    def _go_on(self, _: object = None) -> None:
        self.number = (self.number + 1) % len(self.steps)
        self.begin()

    def _finish(self, state: State, by_hand: bool) -> None:
        self.is_done = True
        self._is_by_hand = by_hand
        self._write_task()
        self._explain(state)

    def _explain(self, state: State) -> None:
        words = escape(explanation(self.step, state))
        self._write_outcome(f"{self._verdict(self._is_by_hand)} {words}")

    def _verdict(self, by_hand: bool) -> str:
        if not self.step.question:
            return "<b>✓ You have it.</b>" if by_hand else "<b>Here is one way.</b>"
        answer = escape(self.step.answer)
        if self.guess == self.step.answer:
            return f"<b>✓ {answer}</b>, as you predicted."
        if self.guess:
            return f"You said “{escape(self.guess)}”. <b>Answer: {answer}.</b>"
        return f"<b>Answer: {answer}.</b>"

    def _write_task(self) -> None:
        step = self.step
        heading = f"Step {self.number + 1} of {len(self.steps)}."
        if not step.question:
            words = f"<b>{heading}</b> {escape(step.goal)}"
        else:
            words = f"<b>{heading} Predict.</b> {escape(step.question)}"
            if step.goal and self.guess and not self._is_demo:
                words += f" <b>Now try it.</b> {escape(step.goal)}"
        self._text.value = f'<span class="{NO_MATH}">{words}</span>'

        for place, choice in enumerate(self.choices):
            is_offered = place < len(step.choices)
            choice.description = step.choices[place] if is_offered else ""
            choice.layout.display = None if is_offered else "none"
            choice.button_style = "info" if is_offered and choice.description == self.guess else ""
        self.show_me.description = "Reveal" if self._is_demo and step.question else "Show me"
        is_last = self.number == len(self.steps) - 1
        self.next.description = "Start again" if is_last else "Next"
        self.next.button_style = "primary" if self.is_done and not is_last else ""

    def _write_outcome(self, html: str) -> None:
        paragraph = f'<p aria-live="polite" class="dea-outcome {NO_MATH}">{html}</p>'
        self.outcome.value = paragraph if html else ""


def _label(name: str, control: widgets.Widget) -> str:
    return getattr(control, "description", "") or name
