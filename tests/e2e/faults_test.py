"""One fault at a time, while a bystander on another line goes on working."""

import itertools
import random
import resource
import threading
import time

import ibm
from faults import FaultyDaemon
from harness import TestCase, free_port, main, wait_for
from ibm import D, N, POLL, SP, Y

YEAR = 365 * 24 * 3600


class Faults(TestCase):
    """The victim is a 2740 with checking; the bystander, a paced teletype."""

    def setUp(self):
        victim, bystander = free_port(), free_port()
        self.fepd = FaultyDaemon(self, f"""
            [line victim]
            {ibm.CHECKED_2740}
            device = listen:127.0.0.1:{victim}
            [line bystander]
            terminal = tty
            speed = 9600
            parity = none
            device = listen:127.0.0.1:{bystander}""").start()
        self.victim = self.connect(victim)
        self.teletype = self.connect(bystander)
        self.client = self.fepd.attach("bystander")
        self.serial = itertools.count()
        self.victim.expect(POLL)
        self.assert_bystander_works()

    def assert_bystander_works(self):
        number = next(self.serial)
        self.teletype.send(f"PING {number}\r")
        self.client.expect(f"PING {number}")
        self.client.send(f"PONG {number}\r\n")
        self.teletype.expect(f"PONG {number}")
        self.assertEqual(self.fepd.line("bystander")["state"], "up")

    def store_failure(self):
        return self.fepd.json("status")["store_failure"]

    def assert_store_fails(self, cause, mend):
        self.victim.send(D + ibm.block("once\n"))
        self.assertEqual(self.victim.read(1), N)
        self.assertIn(cause, self.fepd.fepctl("send", "victim", "no", status=1).stderr)
        self.assertIn(cause, self.store_failure())
        self.assert_bystander_works()

        mend()
        wait_for(lambda: not self.store_failure(), "recovery")
        self.victim.send(ibm.block("once\n"))
        self.assertEqual(self.victim.read(1), Y)
        self.fepd.kill()
        self.fepd.start()
        station = self.fepd.station("victim")
        self.assertEqual((station["unread"], station["queued"]), (5, 0))
        self.assertEqual(self.fepd.history("victim").count("once"), 1)
        self.assertIn("PING 1", self.fepd.history("bystander"))

    def test_a_full_disk(self):
        self.fepd.begin("full")
        self.assert_store_fails("full", lambda: self.fepd.end("full"))

    def test_a_locked_database(self):
        rival = self.enterContext(self.fepd.open_database())
        rival.execute("BEGIN IMMEDIATE")
        self.assert_store_fails("locked", rival.rollback)

    def test_a_stalled_fsync(self):
        self.fepd.begin("stall")
        self.victim.send(D + ibm.block("patience\n"))
        sender = self.fepd.background("send", "victim", "later")
        wait_for(self.fepd.has_stalled, "a sync")
        wait_for(lambda: self.fepd.station("victim")["queued"], "the message")
        self.assert_bystander_works()
        self.assertFalse(self.victim.fill(0))
        self.assertIsNone(sender.poll())

        self.fepd.end("stall")
        self.assertEqual(self.victim.read(1), Y)
        self.finish(sender)

    def test_a_stalled_fsync_holds_output_only_for_a_while(self):
        self.fepd.begin("stall")
        self.fepd.attach("victim").send("one\r\ntwo\r\n")
        self.victim.send(N)
        self.victim.expect(ibm.encode("a") + SP)
        for word in "one", "two":
            self.victim.send(Y)
            self.victim.expect(ibm.encode(word))
            self.victim.expect(ibm.B)
            self.victim.read(1)
        self.assertTrue(self.fepd.has_stalled())
        self.fepd.end("stall")

    def test_a_clock_that_jumps(self):
        self.victim.send(D)
        for years, word in (10, "ahead"), (0, "right"), (-10, "behind"), (0, "again"):
            self.fepd.shift_clock(years * YEAR)
            self.assert_bystander_works()
            self.victim.send(ibm.block(f"{word}\n"))
            self.assertEqual(self.victim.read(1), Y)
            row = self.fepd.json("history", "victim")["history"][-1]
            self.assertEqual(row["text"], word)
            self.assertEqual(round((row["time"] / 1e6 - time.time()) / YEAR), years)
            self.assertIn("PING 0", self.fepd.history("bystander"))
            self.assertIn("attach", self.fepd.fepctl("audit").stdout)
        self.assertEqual(self.fepd.line("victim")["errors"], 0)

    def test_a_client_that_never_reads(self):
        deaf = self.connect(self.fepd.port)
        deaf.send("help\n" * 10000)
        self.assert_bystander_works()
        self.fepd.await_log("too far behind")
        self.assert_bystander_works()

    def test_a_terminal_that_babbles_without_end(self):
        noise = random.Random(2740).randbytes(4096)
        enough = threading.Event()

        def babble():
            while not enough.is_set():
                self.victim.send(noise)
                self.victim.fill(0)

        babbler = threading.Thread(target=babble)
        babbler.start()
        self.addCleanup(babbler.join)
        self.addCleanup(enough.set)
        wait_for(lambda: self.fepd.line("victim")["bytes_in"] > 1 << 20, "a megabyte")
        self.assert_bystander_works()
        self.fepd.fepctl("send", "bystander", "STORED")
        self.teletype.expect("STORED")
        self.assertTrue(babbler.is_alive())
        self.assertLess(len(self.fepd.log().splitlines()), 100)

    def test_a_flood_of_connections(self):
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
        crowd = []
        for _ in range(3):
            crowd += [self.connect(self.fepd.port) for _ in range(min(most // 4, 250))]
            self.assert_bystander_works()
        self.victim.send(D + ibm.block("still here\n"))
        self.assertEqual(self.victim.read(1), Y)
        for caller in crowd:
            caller.close()
        self.assert_bystander_works()
        wait_for(lambda: len(self.fepd.json("who")["clients"]) == 1, "the crowd to go")
        self.connect(self.fepd.port).expect("fepd> ")


if __name__ == "__main__":
    main()
