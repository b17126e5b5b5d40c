"""Time and peak memory of whole processes."""

import os
import subprocess
import sys
from dataclasses import dataclass

# The benchmarks download nothing while they are timed.
CLOSED = {
    f"STFDB_{service}_URL": "http://127.0.0.1:9/"
    for service in ("SCARDEC", "USGS", "DANRE2019", "REGIMES", "INDEX")
}

# A child's peak memory counts from that of its parent, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
sys.exit(status)
"""


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


def cost(*words: object, repeats: int = 1, **environment: str) -> Cost:
    """The cost of a command: of its quickest run, if it is repeated."""
    costs = []
    for _ in range(repeats):
        done = subprocess.run(
            [sys.executable, "-c", _LAUNCHER, *map(str, words)],
            capture_output=True,
            text=True,
            env=os.environ | CLOSED | environment,
        )
        if done.returncode:
            raise RuntimeError(f"{words} failed:\n{done.stderr}")
        costs.append(Cost(*map(float, done.stdout.split())))
    return min(costs)


def stfdb(*arguments: object, repeats: int = 1, **environment: str) -> Cost:
    return cost(sys.executable, "-m", "stfdb", *arguments, repeats=repeats, **environment)
