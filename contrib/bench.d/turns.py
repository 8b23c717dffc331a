"""How long an IBM typewriter waits for its turn, on a paced line with ed for host."""

import statistics
import time

import harness
from ibm import SP, C, D, encode
from measure import Figure, rig

CHARACTER_TIME = 9 / 134.5
INVITATION = C + b"\x62" + SP
ROUNDS = 9


def connect(case, keys, command):
    port = harness.free_port()
    case.daemon(f"[line a]\n{keys}\ncode = ebcd\npace = yes\nhost = ed\n"
                f"device = listen:127.0.0.1:{port}\n[host ed]\nexec = {command}\n"
                f"directory = {case.scratch()}\n")
    return case.connect(port)


def time_turn(terminal, line, awaited):
    """Seconds from the (C) that ends the line until the awaited bytes have come."""
    for byte in D + encode(line):
        terminal.send(bytes([byte]))
        time.sleep(CHARACTER_TIME)
    began = time.monotonic()
    terminal.send(C)
    terminal.expect(awaited)
    return time.monotonic() - began


def locked_2741():
    with rig() as case:
        terminal = connect(case, "terminal = 2741", "ed")
        terminal.expect(C)
        time_turn(terminal, "a\n", C)
        return statistics.median(time_turn(terminal, "text\n", C)
                                 for _ in range(ROUNDS))


def reply_to_2740():
    with rig() as case:
        text = case.file("x\n")
        terminal = connect(case, "terminal = 2740\nprocedure = transmit-control",
                           f"ed -s {text}")
        terminal.expect(INVITATION)
        times = []
        for _ in range(3):
            times.append(time_turn(terminal, "p\n", encode("x")))
            terminal.expect(INVITATION)
        return statistics.median(times)


def turns():
    yield Figure("2741 locked after a line", locked_2741() / CHARACTER_TIME, "chars",
                 at_most=4)
    yield Figure("reply to a 2740", reply_to_2740(), "s", at_most=2)


BENCHMARKS = {"turns": turns}
