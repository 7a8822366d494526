"""numba, as every kernel uses it. It is imported only when a kernel is first run."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from stochpension.numerics.caching import cached_property

F = TypeVar("F", bound=Callable[..., Any])

_interpreting = ContextVar("interpreting", default=False)
_ONE_AT_A_TIME = threading.RLock()


class _Kernel:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self._function = function
        self._options: Any = options | {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

    def __call__(self, *arguments: Any) -> Any:
        return (self._function if _interpreting.get() else self._for_python)(*arguments)

    @cached_property
    def _for_python(self) -> Any:
        """Cached on disk, or compiled by each process if neither the installation nor the home can be written."""
        try:
            return self._dispatcher(cache=True)
        except RuntimeError:
            return self._dispatcher()

    @cached_property
    def _for_kernels(self) -> Any:
        """Without the wrapper for Python's calls, which can take longer to compile than the loops."""
        return self._dispatcher(no_cpython_wrapper=True)

    def _dispatcher(self, **options: Any) -> Any:
        with _ONE_AT_A_TIME:
            from numba import njit

            # numba must find its own objects among the names that a kernel calls.
            code, names = self._function.__code__, self._function.__globals__
            called = {name: each._for_kernels for name in code.co_names if isinstance(each := names.get(name), _Kernel)}
            return njit(**self._options, **options)(FunctionType(code, names | called))


def compiled(function: F, **options: Any) -> F:
    return cast(F, _Kernel(function, **options))


def in_place(function: F) -> F:
    """For a kernel that makes no array. numba then counts no references, for which threads would contend."""
    return compiled(function, _nrt=False)


def fused(function: F) -> F:
    """The same, with fused multiply-adds."""
    return compiled(function, _nrt=False, fastmath={"contract"})


def inlined(function: F) -> F:
    return compiled(function, inline="always")


@contextmanager
def interpreted() -> Iterator[None]:
    """Kernels run as plain Python. For one scenario that is far quicker than loading numba."""
    token = _interpreting.set(True)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _interpreting.reset(token)
