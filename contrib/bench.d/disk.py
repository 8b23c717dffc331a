"""What a steady typist costs the disk."""

import re
import tempfile
import time
from pathlib import Path

import harness
from measure import Figure, rig

KEYS, PAUSE = 100, 0.2
LINE = "the quick brown fox jumps over a lazy dog\r"


def written(pid):
    counts = Path(f"/proc/{pid}/io").read_text()
    return int(re.search(r"^write_bytes: (\d+)", counts, re.MULTILINE)[1])


def type_steadily(settings):
    """Kilobytes written, and transcript rows made, for each key."""
    with rig() as case:
        # /tmp may be in memory, where nothing counts as written.
        folder = tempfile.TemporaryDirectory(dir=harness.BUILD)
        case.addCleanup(folder.cleanup)
        case.scratch = lambda: Path(folder.name)
        port = harness.free_port()
        fepd = case.daemon(
            f"{settings}\n[line desk]\nterminal = tty\nspeed = 9600\nhost = cat\n"
            f"device = listen:127.0.0.1:{port}\n[host cat]\nexec = /bin/cat\n")
        terminal = case.connect(port)
        harness.wait_for(lambda: fepd.station("desk")["host"], "the host")
        before = written(fepd.process.pid)
        for number in range(KEYS):
            key = LINE[number % len(LINE)]
            terminal.send(key)
            time.sleep(PAUSE)
        fepd.await_history("desk", LINE.strip())
        cost = written(fepd.process.pid) - before
        assert cost > 0, f"{harness.BUILD} is not on a disk"
        with fepd.open_database() as database:
            rows, = database.execute("SELECT count(*) FROM transcript").fetchone()
        return cost / KEYS / 1000, rows / KEYS


def disk():
    cost, rows = type_steadily("")
    yield Figure("written for a key", cost, "kB", at_most=12)
    yield Figure("transcript rows for a key", rows, "")
    cost, _ = type_steadily("commit-interval = 5s")
    yield Figure("written, commit-interval = 5s", cost, "kB", at_most=1.5)


BENCHMARKS = {"disk": disk}
