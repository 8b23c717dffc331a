"""kill -9 at random moments, with traffic both ways on every block discipline."""

import contextlib
import itertools
import random
import shutil
import socket
import sqlite3
import subprocess
import threading
import time
from collections import Counter

from harness import BUILD, PATIENCE, Daemon, TestCase, free_port, main, wait_for
from survivors import every_kind, numbers

LINES_PER_SEND = 3


class Trial:
    """One database, and the terminals and the sender that outlive its daemons."""

    def __init__(self, test, seed):
        self.test = test
        self.random = random.Random(seed)
        self.ports = {terminal: free_port() for terminal in every_kind(seed)}
        self.terminals = list(self.ports)
        self.stored = {terminal: set() for terminal in self.terminals}
        self.numbers = itertools.count()
        self.recipients = itertools.cycle(self.terminals)
        self.figures = Counter()
        # With no time-outs, a kill is the only thing that can cause a repeat.
        self.fepd = Daemon(test, "".join(
            f"[line {terminal.name}]\n{terminal.keys}\npace = no\ntimeout = 10m\n"
            f"poll-pause = 10ms\ndevice = listen:127.0.0.1:{port}\n"
            for terminal, port in self.ports.items()))

    def send(self, terminal):
        batch = list(itertools.islice(self.numbers, LINES_PER_SEND))
        result = subprocess.run(
            [BUILD / "fepctl", "-s", self.fepd.control, "send", terminal.name,
             "\n".join(f"out{number:06}" for number in batch)],
            capture_output=True, timeout=PATIENCE)
        if result.returncode == 0:
            self.stored[terminal].update(batch)

    def dial(self, port):
        channel = self.test.connect(port)
        connection = socket.socket(fileno=channel.fd)
        channel.fd = None
        return connection

    def keep_sending(self, killed):
        while not killed.wait(0.01):
            self.send(next(self.recipients))

    @contextlib.contextmanager
    def life(self, sending):
        """The daemon runs for the length of the block, and is then killed."""
        self.fepd.start()
        killed = threading.Event()
        threads = [threading.Thread(target=terminal.serve, args=[self.dial(port)])
                   for terminal, port in self.ports.items()]
        if sending:
            threads.append(threading.Thread(target=self.keep_sending, args=[killed]))
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            killed.set()
            self.fepd.kill()
            for thread in threads:
                thread.join()
            for terminal in self.terminals:
                if terminal.failure:
                    raise AssertionError(terminal.name) from terminal.failure
        self.check_integrity()

    def check_integrity(self):
        """On a copy, so that recovering the log is left to the next daemon."""
        for suffix in "", "-wal":
            shutil.copy(f"{self.fepd.database}{suffix}",
                        self.fepd.folder / f"copy{suffix}")
        with contextlib.closing(sqlite3.connect(self.fepd.folder / "copy")) as copy:
            copy.execute("PRAGMA synchronous = OFF")
            self.test.assertEqual(
                copy.execute("PRAGMA integrity_check").fetchall(), [("ok",)])

    def kill_in_traffic(self):
        before = [terminal.acknowledged for terminal in self.terminals]
        with self.life(sending=True):
            for terminal, count in zip(self.terminals, before):
                wait_for(lambda: terminal.acknowledged > count or terminal.failure,
                         f"input from {terminal.name}")
            time.sleep(self.random.uniform(0, 0.1))
        self.figures["kills in traffic"] += 1

    def kill_in_start(self):
        with subprocess.Popen([BUILD / "fepd", "-c", self.fepd.config],
                              stderr=subprocess.DEVNULL) as process:
            time.sleep(self.random.uniform(0, 0.02))
            process.kill()
        self.figures["kills in start-up"] += 1

    def check_input(self, terminal):
        name = terminal.name
        client = self.fepd.attach(name)
        last = terminal.acknowledged - 1
        unread = numbers("in", client.expect(f"in{last:06}").decode())
        self.test.assertEqual(unread, sorted(unread), name)
        self.test.assertEqual(set(unread), set(range(last + 1)), name)
        repeats = [number for number, next_one in itertools.pairwise(unread)
                   if number == next_one]
        # Only the message that a kill left unacknowledged may come again.
        allowed = [] if terminal.drops_repeats else terminal.interrupted
        self.test.assertEqual(Counter(repeats) - Counter(allowed), Counter(), name)
        self.figures["blocks in"] += last + 1
        self.figures["repeated in"] += len(repeats)

    def check_output(self, terminal):
        name = terminal.name
        firsts = list(dict.fromkeys(terminal.heard()))
        self.test.assertEqual(firsts, sorted(firsts), name)
        self.test.assertEqual(self.stored[terminal] - set(firsts), set(), name)
        self.check_repeats(terminal)
        self.figures["sends"] += len(self.stored[terminal]) // LINES_PER_SEND

    def check_repeats(self, terminal):
        """After a crash, only the block that was in flight may come again."""
        seen, in_flight = set(), set()
        for life in terminal.lives:
            heard = [number for block in life for number in block]
            self.test.assertEqual(heard, sorted(set(heard)), terminal.name)
            repeats = seen & set(heard)
            self.test.assertEqual(repeats - in_flight, set(), terminal.name)
            self.figures["blocks out"] += len(life)
            self.figures["repeated out"] += bool(repeats)
            seen.update(heard)
            if life:
                in_flight = set(life[-1])

    def run(self, rounds):
        for _ in range(rounds):
            if self.random.random() < 0.25:
                self.kill_in_start()
            self.kill_in_traffic()
        with self.life(sending=False):
            for terminal in self.terminals:
                terminal.talkative = False
                self.send(terminal)
            for terminal in self.terminals:
                last = max(self.stored[terminal])
                wait_for(lambda: last in terminal.heard(), f"output to {terminal.name}")
                self.check_input(terminal)
        for terminal in self.terminals:
            self.check_output(terminal)
        return self.figures


class Crashes(TestCase):
    def test_nothing_acknowledged_is_lost(self):
        Trial(self, seed=2703).run(rounds=6)


if __name__ == "__main__":
    main()
