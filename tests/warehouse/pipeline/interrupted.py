"""Run the command line, and signal it at the nth occurrence of an event.

Each line of the input is a JSON list of a signal's name, an event, n and the command's arguments. The answer
is a JSON list of the exit status and the error output. Each command runs in a fork, so that the libraries
and the compiled code load only once. The events are in `PLACES`, in the order in which a write meets them.
"""

import itertools
import json
import os
import signal
import sys
import tempfile
import time

import stfdb
from stfdb.cli import main
from stfdb.pipeline import derive
from stfdb.pipeline.ingesting import loader
from stfdb.pipeline.simulating import ensembles
from tests.samples import TINY_RUN
from tests.warehouse.pipeline.lean import few_products

PLACES = {
    "read": (loader.Loader, "add", ""),
    "run": (ensembles, "_run", ""),
    "derive": (derive, "compute", ""),
    "stage": (os, "replace", "/.staging/"),
    "land": (os, "replace", "/tables/"),
    "commit": (os, "replace", "/manifest.json"),
    "sweep": (os, "rmdir", ""),
}


def run(name, event, nth, *arguments):
    owner, attribute, part_of_target = PLACES[event]
    function, occurrences = getattr(owner, attribute), itertools.count(1)

    def counted(*arguments, **options):
        if part_of_target in repr(arguments[1:2]) and next(occurrences) == int(nth):
            os.kill(os.getpid(), getattr(signal, name))
            time.sleep(0.2)
        return function(*arguments, **options)

    setattr(owner, attribute, counted)
    ensembles._COMMIT_EVERY_ROWS = 0  # so that a small ensemble commits several times
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.alarm(300)
    sys.argv[1:] = arguments
    with few_products():
        main()


with tempfile.TemporaryDirectory() as folder, few_products():
    warm = stfdb.Warehouse(folder, jobs=1)
    warm.synthesize(1)
    warm.simulate(**TINY_RUN)

for line in sys.stdin:
    with tempfile.TemporaryFile("w+") as errors:
        if (child := os.fork()) == 0:
            os.dup2(errors.fileno(), 1)
            os.dup2(errors.fileno(), 2)
            run(*json.loads(line))
            sys.exit()
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        errors.seek(0)
        print(json.dumps([status, errors.read()]), flush=True)
