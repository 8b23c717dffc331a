"""The plain bridge beside ser2net and socat: a key, bulk transfer, and memory.

The programs take short turns, and a ratio is the median over the rounds, so that
other work on the machine falls on all of them alike.
"""

import os
import random
import signal
import threading
import time
from statistics import median

import harness
from bridges import DefaultSer2net, Fepd, RecordingFepd, Ser2net, Socat
from measure import Figure, cpu_seconds, pss_kilobytes, rig

KEY_ROUNDS, KEYS = 40, 400
BULK_ROUNDS, BULK_BYTES = 15, 4_000_000
LINES = 500


def give_up(*_):
    raise TimeoutError("a bridge has stopped passing bytes")


def take_turns(bridges, rounds, work):
    """Returns a list for each bridge, of what `work` measured in each round."""
    results = {bridge: [] for bridge in bridges}
    order = random.Random(1)
    signal.signal(signal.SIGALRM, give_up)
    for _ in range(rounds):
        signal.alarm(harness.PATIENCE)
        for bridge in order.sample(bridges, len(bridges)):
            results[bridge].append(work(bridge))
    signal.alarm(0)
    return results


def column(results, index):
    return {bridge: [row[index] for row in rows] for bridge, rows in results.items()}


def medians(label, results, unit):
    for bridge, values in results.items():
        yield Figure(f"{label}, {bridge.name}", median(values), unit)


def ratio(label, results, ours, theirs, **target):
    value = median(a / b for a, b in zip(results[ours], results[theirs]))
    return Figure(f"{label}, {ours.name} / {theirs.name}", value, **target)


def type_keys(bridge):
    """Microseconds of the bridge's CPU, and of waiting, for a key and its echo."""
    client, terminal = bridge.lines[0].client.fd, bridge.lines[0].terminal.fd
    waits = []
    before = cpu_seconds(bridge.pid)
    for _ in range(KEYS):
        start = time.perf_counter()
        os.write(client, b"k")
        os.write(terminal, os.read(terminal, 16))
        echo = os.read(client, 16)
        waits.append(time.perf_counter() - start)
        assert echo == b"k", f"{bridge.name} echoed {echo}"
    return (cpu_seconds(bridge.pid) - before) / KEYS * 1e6, median(waits) * 1e6


def key():
    with rig() as case:
        bridges = [kind(case) for kind in (Fepd, RecordingFepd, Ser2net, Socat)]
        results = take_turns(bridges, KEY_ROUNDS, type_keys)
    fepd, recording, ser2net, socat = bridges
    for index, (label, most) in enumerate((("CPU", 0.9), ("trip", 1))):
        values = column(results, index)
        yield from medians(label, values, "us")
        yield ratio(label, values, fepd, ser2net, at_most=most)
        yield ratio(label, values, recording, ser2net)
        yield ratio(label, values, fepd, socat)


def transfer(bridge, source, sent, sink, wanted):
    """Megabytes of payload for each second, and for each second of the bridge's CPU."""
    received = bytearray(len(wanted))
    rest = memoryview(received)
    sender = threading.Thread(target=source.send, args=[memoryview(sent)], daemon=True)
    before, start = cpu_seconds(bridge.pid), time.perf_counter()
    sender.start()
    while rest:
        count = os.readv(sink.fd, [rest])
        assert count > 0, f"{bridge.name} hung up"
        rest = rest[count:]
    elapsed = time.perf_counter() - start
    sender.join()
    assert received == wanted, f"{bridge.name} changed the bytes"
    megabytes = BULK_BYTES / 1e6
    return megabytes / elapsed, megabytes / (cpu_seconds(bridge.pid) - before)


def bulk():
    data = random.Random(1).randbytes(BULK_BYTES)

    def both_ways(bridge):
        line, quoted = bridge.lines[0], bridge.quote(data)
        return (transfer(bridge, line.client, quoted, line.terminal, data) +
                transfer(bridge, line.terminal, data, line.client, quoted))

    with rig() as case:
        bridges = [kind(case) for kind in (Fepd, Ser2net, Socat)]
        results = take_turns(bridges, BULK_ROUNDS, both_ways)
    fepd, ser2net, socat = bridges
    for index, label in ((0, "to pty"), (2, "from pty")):
        rates = column(results, index)
        yield from medians(label, rates, "MB/s")
        # Toward a pty the kernel sets the pace, as socat shows.
        yield ratio(label, rates, fepd, ser2net, at_least=1.5 if index else None)
        yield ratio(label, rates, fepd, socat)
        for bridge in (fepd, socat):
            yield ratio(f"{label} per CPU", column(results, index + 1), bridge, ser2net)


def kilobytes_per_line(kind, traffic):
    def footprint(count):
        with rig() as case:
            bridge = kind(case, count)
            for line in bridge.lines:
                line.client.send(traffic)
                line.terminal.send(line.terminal.read(len(traffic)))
                line.client.read(len(traffic))
            return pss_kilobytes(bridge.pid)

    return (footprint(LINES) - footprint(1)) / (LINES - 1)


def memory():
    """A key leaves the trace almost empty, and 4 kB each way fills it."""
    for label, traffic in (("a key", b"k"), ("4 kB", b"k" * 4000)):
        ours = kilobytes_per_line(Fepd, traffic)
        theirs = kilobytes_per_line(DefaultSer2net, traffic)
        yield Figure(f"after {label}, fepd", ours, "kB")
        yield Figure(f"after {label}, ser2net", theirs, "kB")
        yield Figure(f"after {label}, fepd / ser2net", ours / theirs, at_most=0.5)


BENCHMARKS = {"key": key, "bulk": bulk, "memory": memory}
