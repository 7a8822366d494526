"""What the product raises and warns when the input is at fault."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the mend."""


class InputWarning(UserWarning):
    """Input that is used as given, but that the user should look at."""


_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


def warn(message: str) -> None:
    if (held := _held.get()) is None:
        warnings.warn(message, InputWarning, stacklevel=2)
    else:
        held.append(message)


@contextmanager
def warnings_held() -> Iterator[list[str]]:
    """Keep this thread's input warnings in a list. The standard library's filters are shared by all threads."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The mend for a name that is not known."""
    known = list(choices)
    close = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.7)
    return f"Did you mean '{close[0]}'?" if close and len(known) > 4 else f"Choose from: {', '.join(known)}."
