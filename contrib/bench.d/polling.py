"""How well polled lines are used: in simulated time, and by the real daemon."""

import collections
import os
import statistics
import subprocess
import time

import harness
from measure import Figure, rig
from room import CHARACTER_TIME, POLL_CHARACTERS, Room, build

LINES = 176
MESSAGE_INTERVAL = 5  # seconds, each way on each line


def simulated():
    run = subprocess.run([build("tests/pure-tests")], capture_output=True, text=True,
                         env={**os.environ, "CK_RUN_SUITE": "terminal/targets",
                              "CK_VERBOSITY": "silent"})
    found = collections.defaultdict(list)
    for _, name, value in map(str.split, run.stdout.splitlines()):
        found[name].append(float(value))

    yield Figure("BID to poll, mean", statistics.mean(found["bid-mean"]), "s")
    yield Figure("  by round robin", statistics.mean(found["robin-mean"]), "s")
    yield Figure("mean wait / round robin's", max(found["bid-mean-ratio"]),
                 at_most=0.35)
    yield Figure("worst wait / round robin's", max(found["bid-worst-ratio"]), at_most=1)
    yield Figure("page: characters / fewest", max(found["page-characters"]),
                 at_most=1.02)
    yield Figure("page: time / shortest", max(found["page-time"]), at_most=1.02)
    yield Figure("half dead: live share", *found["live-share"], "%", at_least=80)
    yield Figure("  in the worst minute", *found["least-live-share"], "%")
    yield Figure("half dead: return found in", *found["return"], "s", at_most=60)
    yield Figure("checks that failed", run.returncode, "", at_most=0)


def write_to(clients, seconds):
    """Gives each client a line every MESSAGE_INTERVAL, evenly spread."""
    began = time.monotonic()
    gap = MESSAGE_INTERVAL / len(clients)
    for turn in range(int(seconds / gap)):
        clients[turn % len(clients)].send("TWELVE DRUMS WILL LEAVE DOCK B AT TEN\r\n")
        time.sleep(max(began + (turn + 1) * gap - time.monotonic(), 0))


def run_2703(half_dead, settling, seconds):
    """What was done in `seconds`, and how many characters the wires could carry."""
    with rig() as case:
        ports = [harness.free_port() for _ in range(LINES)]
        room = Room(case, LINES, ports=ports)
        room.start()
        room.answer(MESSAGE_INTERVAL, half_dead)
        clients = [case.connect(port) for port in ports]
        time.sleep(settling)
        work = room.work_during(lambda: write_to(clients, seconds))
        return work, LINES * work.seconds / CHARACTER_TIME


def cost(work):
    yield Figure("polls", work.polls / work.seconds, "/s")
    yield Figure("messages in", work.sent / work.seconds, "/s", at_least=30)
    yield Figure("messages out", work.received / work.seconds, "/s", at_least=30)
    yield Figure("CPU", work.cpu / work.seconds, "core", at_most=0.5)


def full():
    # A line rests once in 7.75 s, to catch late answers.
    work, capacity = run_2703(half_dead=False, settling=1.5, seconds=7.75)
    traffic = work.characters - work.polls * POLL_CHARACTERS
    allowed = (capacity - traffic) / POLL_CHARACTERS
    yield Figure("polls / what the wire allows", 100 * work.polls / allowed, "%",
                 at_least=90)
    yield from cost(work)


def half_dead():
    # Each dead station has its whole 3 s once, before it is known to be dead.
    work, capacity = run_2703(half_dead=True, settling=34, seconds=13.5)
    yield Figure("live stations' share of the wire", 100 * work.characters / capacity,
                 "%", at_least=80)
    yield from cost(work)


BENCHMARKS = {"simulated": simulated, "2703": full, "half-dead": half_dead}
