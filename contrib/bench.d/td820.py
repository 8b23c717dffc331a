"""What a short command costs on a TD820's line, in simulated time."""

import os
import subprocess

from measure import Figure
from room import build


def command():
    run = subprocess.run([build("tests/pure-tests")], capture_output=True, text=True,
                         env={**os.environ, "CK_VERBOSITY": "silent",
                              "CK_RUN_SUITE": "terminal/td820/screen/typing"})
    found = {name: float(value)
             for _, name, value in map(str.split, run.stdout.splitlines())}

    yield Figure("pwd under 18 rows, inbound", found["field"], "B", at_most=100)
    yield Figure("  with typing-field = no", found["screen"], "B")
    yield Figure("checks that failed", run.returncode, "", at_most=0)


BENCHMARKS = {"td820": command}
