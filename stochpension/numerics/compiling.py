"""numba, as every kernel uses it."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, **options: Any) -> F:
    """Cached on disk, or compiled by each process if neither the installation nor the home can be written."""
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:
        return njit(**options)(function)


def fused(function: F) -> F:
    """The same, with fused multiply-adds."""
    return compiled(function, fastmath={"contract"})
