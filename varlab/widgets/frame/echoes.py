"""Telling a user's move of a slider from the browser's answer to one of ours."""

import math
from collections import deque
from typing import Any

import ipywidgets as ipw


def tidied(control: Any, value: Any) -> Any:
    """Take the floating-point noise off a slider's value, as it would show in the code."""
    if not isinstance(control, ipw.FloatSlider):
        return value
    return round(value, 8 - math.floor(math.log10(control.step))) + 0.0


class Echoes:
    """The values that the kernel has sent to a slider, and that may still come back.

    The browser puts a value on the slider's grid and reports that as a move: 0.7 returns as
    0.7000000000000002. By then the state may have moved on, and the old value would undo that.
    """

    def __init__(self, slider: Any) -> None:
        self.slider = slider
        self.pending: deque[float] = deque(maxlen=2000)

    @staticmethod
    def come_from(control: Any) -> bool:
        """Say whether a control has echoes."""
        slides = isinstance(control, ipw.FloatSlider | ipw.FloatLogSlider)
        return slides and bool(control.continuous_update)

    def to_send(self, value: float) -> float:
        """Return the value to give the slider: its own if that will do, and else on its grid."""
        shown, rounded = float(self.slider.value), self._on_grid(value)
        if min(self._steps(shown, value), self._steps(shown, rounded)) < 0.05:
            return shown
        self.pending.append(rounded)
        return rounded

    def heard(self, old: float, value: float) -> bool:
        """Say whether a value from the browser is an echo. It answers all that were sent before."""
        near = [sent != value and self._steps(sent, value) <= 0.5 + 1e-6 for sent in self.pending]
        answered = near.index(True) + 1 if any(near) and not near[-1] else len(near)
        for _ in range(answered):
            self.pending.popleft()
        return any(near) or self._steps(old, value) < 1e-6  # each new view of it answers too

    def _on_grid(self, value: float) -> float:
        slider = self.slider
        within = slider.min - slider.step / 2 <= value <= slider.max + slider.step / 2
        if isinstance(slider, ipw.FloatLogSlider) or not within:
            return value
        return float(tidied(slider, round(value / slider.step) * slider.step))

    def _steps(self, one: float, other: float) -> float:
        logged = isinstance(self.slider, ipw.FloatLogSlider)
        distance = math.log(one / other, self.slider.base) if logged else one - other
        return float(abs(distance) / self.slider.step)
