"""A second interpreter. Threads share one interpreter's lock, and so gain little on work made of many small steps.

It is a plain subprocess: multiprocessing would fork a process that has threads, or run the user's script again.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import copy_context
from importlib import import_module
from typing import IO, Any, TypeVar

from stochpension.errors import warn

Progress = Callable[[str, int, int], None]  # what is running, how much is done, how much there is
T = TypeVar("T")

# Ctrl-C reaches both processes, and is the first one's to act on.
_START = (
    "import sys; sys.path[:] = sys.argv[3:]; import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"from {__name__} import serve; serve(sys.argv[1], int(sys.argv[2]))"
)


class Helper:
    def __init__(self, process: "subprocess.Popen[bytes] | None") -> None:
        self._process, self._thread, self._is_closed = process, ThreadPoolExecutor(1), False

    def submit(self, task: Callable[[Progress], T], progress: Progress | None = None) -> "Future[T]":
        """The task is pickled. Its progress, warnings and errors come back as if it ran here."""
        return self._thread.submit(copy_context().run, self._done, task, progress or (lambda *_: None))

    def close(self) -> None:
        self._is_closed = True
        if self._process:
            self._process.kill()
        self._thread.shutdown(cancel_futures=True)
        if self._process:
            with suppress(OSError):
                self._process.communicate()

    def _done(self, task: Callable[[Progress], T], progress: Progress) -> T:
        for kind, content in self._replies(task):
            if kind == "progress":
                progress(*content)
            elif kind == "warning":
                warnings.warn(content, stacklevel=1)
            elif kind == "error":
                raise content
            else:
                return content
        if self._is_closed:
            raise ChildProcessError("the run has ended")
        warn("the second process stopped or could not start, so this one does its work. That takes longer.")
        return task(progress)

    def _replies(self, task: object) -> Iterator[tuple[str, Any]]:
        if self._process and self._process.stdin and self._process.stdout:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                _send(self._process.stdin, task)
                while True:
                    yield pickle.load(self._process.stdout)


@contextmanager
def started(module: str) -> Iterator[Helper]:
    """It imports the module at once, while the caller gets its tasks ready."""
    command = [sys.executable or "", "-c", _START, module, str(gc.get_threshold()[0]), *map(str, sys.path)]
    try:
        helper = Helper(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
    except OSError:
        helper = Helper(None)
    try:
        yield helper
    finally:
        helper.close()


def serve(module: str, collect_after: int) -> None:
    replies, one_at_a_time = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # so that nothing printed gets among the replies

    def reply(kind: str, content: object) -> None:
        with one_at_a_time:
            try:
                _send(replies, (kind, content))
            except OSError:  # the first process is gone
                os._exit(1)

    gc.set_threshold(collect_after)
    import_module(module)
    warnings.showwarning = lambda message, *_: reply("warning", message)
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        try:
            reply("result", pickle.load(sys.stdin.buffer)(lambda *step: reply("progress", step)))
        except Exception as error:
            error.add_note(f"In the second process:\n{traceback.format_exc()}")
            reply("error", error)


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()
