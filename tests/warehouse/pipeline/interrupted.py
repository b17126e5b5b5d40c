"""Run the command line, and signal it at the nth occurrence of an event.

Usage: interrupted.py SIGNAL EVENT N ARGUMENT...
The events are in `PLACES`, in the order in which a write meets them.
"""

import itertools
import os
import signal
import sys
import time

from stfdb.cli import main
from stfdb.pipeline import derive, ensembles, loader

name, event, nth = sys.argv[1:4]
del sys.argv[1:4]
occurrences = itertools.count(1)


def counted(function, part_of_target):
    def wrapper(*arguments, **options):
        if part_of_target in repr(arguments[1:2]) and next(occurrences) == int(nth):
            os.kill(os.getpid(), getattr(signal, name))
            time.sleep(0.2)
        return function(*arguments, **options)

    return wrapper


PLACES = {
    "read": (loader.Loader, "add", ""),
    "run": (ensembles, "_run", ""),
    "derive": (derive, "compute", ""),
    "stage": (os, "replace", "/.staging/"),
    "land": (os, "replace", "/tables/"),
    "commit": (os, "replace", "/manifest.json"),
    "sweep": (os, "rmdir", ""),
}
owner, attribute, part_of_target = PLACES[event]
setattr(owner, attribute, counted(getattr(owner, attribute), part_of_target))
ensembles._COMMIT_EVERY_ROWS = 0  # so that a small ensemble commits several times
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
