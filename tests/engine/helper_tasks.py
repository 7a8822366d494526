"""Apart from the tests, so that a second process imports them quickly."""

import os
import time

from stochpension.errors import InputError, warn


def talkative(progress):
    print("this must not get among the replies")
    progress("Work", 1, 2)
    warn("look at this")
    return os.getpid()


def mistaken(_):
    raise InputError("mend this")


def dying_unless_in(process, _):
    if os.getpid() != process:
        os._exit(1)
    return "done"


def endless(progress):
    progress("Work", 0, 1)
    time.sleep(100)
