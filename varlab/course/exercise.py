"""What an exercise is, and when an answer counts as right."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from varlab.arguments import describe
from varlab.arrays import Array
from varlab.errors import VarlabWarning

Outcome = Literal["right", "wrong", "not attempted"]


@dataclass(frozen=True)
class Exercise:
    """An exercise. Its task stands in the lesson.

    Attributes
    ----------
    answer
        Computes the right answer: a number, an array, a word, a list of words, or a set of them.
    hint
        One step towards it.
    code
        The solution. It runs after the lesson's cells, and assigns to ``answer``.
    lesson
        What the answer teaches. It is shown with the solution, and after a right answer.
    mistakes
        For each usual mistake, what to say and a function that computes the answer that it gives.
    tolerance
        The absolute error that is allowed beyond rounding, for answers that depend on a seed or
        are read off a chart.
    """

    answer: Callable[[], Any]
    hint: str
    code: str
    lesson: str
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    tolerance: float = 0.0

    def written_answer(self) -> str:
        """Return the right answer as a handout prints it."""
        with warnings.catch_warnings(action="ignore", category=VarlabWarning):
            right = self.answer()
        if (words := _words(right)) is not None:
            return ", ".join(sorted(words) if isinstance(right, set | frozenset) else words)
        return np.array2string(np.asarray(right), formatter={"float_kind": "{:z.4g}".format})

    def judge(self, given: Any) -> tuple[Outcome, str]:
        """Return the outcome of an answer, and the words for the student."""
        if given is None or given is ... or (isinstance(given, list | tuple) and _blank(given)):
            return "not attempted", "Not attempted yet."
        right = self.answer()
        if matches(given, right, self.tolerance):
            return "right", f"Right. {self.lesson}"
        for words, mistake in self.mistakes.items():
            if matches(given, mistake(), self.tolerance):
                return "wrong", f"Not yet. {words}"
        return "wrong", f"Not yet. {_what_differs(given, right, self.tolerance)}"


def matches(given: Any, right: Any, tolerance: float = 0.0) -> bool:
    """Compare an answer in any reasonable form with the right one."""
    if (words := _words(right)) is not None:
        theirs = _words(given)
        return theirs is not None and (
            set(theirs) == set(words) if isinstance(right, set | frozenset) else theirs == words
        )
    numbers, wanted = _numbers(given), np.squeeze(np.asarray(right, dtype=float))
    if numbers is None or numbers.shape != wanted.shape:
        return False
    if _is_count(right):
        return bool((np.abs(numbers - wanted) <= tolerance).all())
    # Rounding is allowed if it keeps about two digits of the largest entry.
    size = np.abs(wanted).max(initial=0)
    allowed = min(_rounding_error(numbers), 0.05 * size) + 1e-6 * size + 1e-10 + tolerance
    return bool((np.abs(numbers - wanted) <= allowed).all())


def _is_count(right: Any) -> bool:
    return np.asarray(right).dtype.kind in "iu"


def _blank(given: Iterable[Any]) -> bool:
    return any(each is ... for each in given)


def _words(value: Any) -> list[str] | None:
    """Return the words of an answer in lower case, or None if it is not made of words."""
    if isinstance(value, bool | np.bool_):
        return ["yes" if value else "no"]
    if isinstance(value, str):
        word = value.strip(" .()").lower()
        return [{"true": "yes", "false": "no"}.get(word, word)]
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) == 1:
        parts = [_words(each) for each in value]
        if parts and all(part is not None and len(part) == 1 for part in parts):
            return [part[0] for part in parts if part]
    return None


def _numbers(value: Any) -> Array | None:
    try:
        values = np.asarray(list(value.values()) if isinstance(value, Mapping) else value)
        return None if values.dtype.kind in "cb" else np.squeeze(values.astype(float))
    except (TypeError, ValueError):
        return None


def _rounding_error(numbers: Array) -> float:
    """Return half a unit of the last decimal that the numbers use."""
    decimals = (d for d in range(12) if np.array_equal(numbers, np.round(numbers, d)))
    return float(0.5 * 10.0 ** -next(decimals, 12))


def _what_differs(given: Any, right: Any, tolerance: float) -> str:
    if (words := _words(right)) is not None:
        if _words(given) is None:
            form = "a word in quotes" if len(words) == 1 else "a list of words in quotes"
            return f"The answer is {form}, and you gave {describe(given)}."
        return "That is not the answer. Read the task again, or ask for the hint."
    numbers, wanted = _numbers(given), np.squeeze(np.asarray(right, dtype=float))
    form = f"an array of shape {wanted.shape}" if wanted.ndim else "a single number"
    if numbers is None:
        return f"The answer is {form}, and you gave {describe(given)}."
    if numbers.ndim == 2 and matches(numbers.T, right, tolerance):
        return "That is the transpose of the answer."
    if numbers.shape != wanted.shape:
        return f"The answer is {form}, and yours has shape {numbers.shape}."
    if matches(-numbers, right, tolerance):
        return "The size is right, and the sign is not."
    digits = "" if _is_count(right) else " Did you keep three digits?"
    return f"The form is right, and the value is not.{digits}"
