"""What every benchmark needs: figures, and the cost of a process."""

import contextlib
import dataclasses
import re
from pathlib import Path

import harness


@dataclasses.dataclass
class Figure:
    """One line of the report. Without a bound it only informs."""

    label: str
    value: float
    unit: str = "x"
    at_most: float = None
    at_least: float = None

    @property
    def met(self):
        return ((self.at_most is None or self.value <= self.at_most) and
                (self.at_least is None or self.value >= self.at_least))

    def __str__(self):
        bounds = [f"{sign} {bound:g}" for sign, bound in
                  ((">=", self.at_least), ("<=", self.at_most)) if bound is not None]
        text = f"{self.label:<38}{self.value:9.2f} {self.unit:<5}"
        if bounds:
            text += f" {' '.join(bounds):<8} {'met' if self.met else 'MISSED'}"
        return text.rstrip()


@contextlib.contextmanager
def rig():
    """The end-to-end tests' daemons, ptys and sockets, cleaned up on leaving."""
    case = harness.TestCase()
    with contextlib.ExitStack() as cleanups:
        case.addCleanup = cleanups.callback
        yield case


def cpu_seconds(pid):
    """User and system time of all its threads, by the scheduler's exact count."""
    return sum(int(path.read_text().split()[0])
               for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def pss_kilobytes(pid):
    rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
    return int(re.search(r"^Pss:\s*(\d+)", rollup, re.MULTILINE)[1])
