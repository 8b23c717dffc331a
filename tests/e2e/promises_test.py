"""What the daemon promises, checked on the real programs with literal line bytes."""

import random
import re
import subprocess

import ibm
from harness import BUILD, TestCase, free_port, main, wait_for
from ibm import BREAK, C, D, N, POLL, Y

IBM_2741 = "terminal = 2741\ncode = ebcd"


class Lines(TestCase):
    def start(self, keys):
        self.line_port = free_port()
        self.fepd = self.daemon(
            f"[line desk]\ndevice = listen:127.0.0.1:{self.line_port}\n{keys}")
        return self.connect(self.line_port)

    def restart(self):
        self.fepd.kill()
        self.fepd.start()
        return self.connect(self.line_port)


class Ibm2741(Lines):
    FAST = f"{IBM_2741}\npace = no\nunlock-delay = 0s"

    def test_telnet_converses_and_attn_stops_a_listing(self):
        line = self.start(IBM_2741)
        telnet = self.on_pty("telnet", "127.0.0.1", self.fepd.port)
        telnet.expect("fepd> ")
        telnet.send("desk\r")
        self.assertEqual(ibm.take_turn(line, ibm.encode("good day\n")), "")
        telnet.expect("good day\r\n")

        telnet.send(("x" * 99 + "\r") * 20)
        telnet.expect("keyboard is unlocked")
        wait_for(lambda: self.fepd.station("desk")["queued"] == 2000, "the listing")
        self.fepd.fepctl("send", "desk", "kept")
        line.send(D + C)
        line.expect(ibm.encode("x" * 10))
        line.send(BREAK)
        line.expect(C)
        self.assertLessEqual(len(self.fepd.sent_since_break("desk")), 3)
        telnet.expect("discarded")
        self.assertEqual(ibm.take_turn(line), "kept\n")

    def test_an_accepted_message_outlives_kill_9(self):
        self.start(self.FAST)
        self.fepd.fepctl("send", "desk", "first")
        self.fepd.fepctl("send", "desk", "second")
        line = self.restart()
        self.assertEqual(ibm.take_turn(line).split(), ["first", "second"])
        self.fepd.await_history("desk", "second")
        self.assertEqual(ibm.take_turn(self.restart()), "")

    def test_a_crash_repeats_at_most_the_line_in_flight(self):
        line = self.start(f"{IBM_2741}\nspeed = 300\nunlock-delay = 0s")
        lines = [f"line {number} of a long job" for number in range(40)]
        self.fepd.fepctl("send", "desk", "-", stdin="\n".join(lines))
        line.send(D + C)
        printed = line.expect(ibm.encode("line 2"))
        self.fepd.await_history("desk", "line 1")
        self.fepd.kill()
        whole = ibm.decode(printed + line.expect_end()).lstrip().count("\n")
        self.fepd.config.write_text(
            self.fepd.config.read_text().replace("speed = 300", "pace = no"))
        self.fepd.start()
        rest = ibm.take_turn(self.connect(self.line_port)).strip().split("\n")
        self.assertIn(rest, (lines[max(whole - 1, 2):], lines[whole:]))

    def test_unread_input_and_disabling_outlive_kill_9(self):
        line = self.start(self.FAST)
        ibm.take_turn(line, ibm.encode("anyone there\n"))
        self.fepd.fepctl("disable", "line", "desk")
        line.expect_end()
        self.fepd.kill()
        self.fepd.start()
        self.assertEqual(self.fepd.line("desk")["state"], "disabled")
        self.assertEqual(self.fepd.line("desk")["bytes_in"], 15)
        self.fepd.attach("desk").expect("anyone there\r\n")


class Ibm2740(Lines):
    def test_an_acknowledged_block_outlives_kill_9(self):
        line = self.start(ibm.CHECKED_2740)
        line.expect(POLL)
        line.send(D + ibm.block("wrong\n", error=1))
        self.assertEqual(line.read(1), N)
        line.send(ibm.block("right\n"))
        self.assertEqual(line.read(1), Y)
        self.restart()
        self.assertNotIn(b"wrong", self.fepd.attach("desk").expect("right\r\n"))
        self.assertIn("right", self.fepd.history("desk"))

    def test_nothing_is_acknowledged_while_the_store_fails(self):
        line = self.start(ibm.CHECKED_2740)
        rival = self.enterContext(self.fepd.open_database())
        rival.execute("BEGIN IMMEDIATE")
        line.expect(POLL)
        line.send(D + ibm.block("once\n"))
        self.assertEqual(line.read(1), N)
        self.fepd.fepctl("send", "desk", "refused", status=1)
        self.assertIn("locked", self.fepd.json("status")["store_failure"])

        rival.execute("ROLLBACK")
        wait_for(lambda: not self.fepd.json("status")["store_failure"], "recovery")
        line.send(ibm.block("once\n"))
        self.assertEqual(line.read(1), Y)
        station = self.fepd.station("desk")
        self.assertEqual((station["unread"], station["queued"]), (5, 0))
        self.assertEqual(self.fepd.history("desk").count("once"), 1)

    def test_a_group_and_the_whole_line_are_addressed_by_name(self):
        line = self.start(
            "terminal = 2740\ncode = ebcd\npace = no\ntimeout = 1m\n"
            "[station dock]\nline = desk\naddress = A\n"
            "[group bays]\nline = desk\naddress = G")
        for name, letter in (("bays", "g"), ("desk", "/")):
            self.fepd.fepctl("send", name, "fire drill")
            ibm.accept_output(line, letter)
            self.assertEqual(ibm.decode(line.expect(C)), "fire drill\n")


class Garbage(Lines):
    def test_garbage_stops_nothing(self):
        noise = random.Random(2741)
        for keys in ("2741", "5100", "2740\naddress = A\nchecking = yes",
                     "2740\nprocedure = contention",
                     "2740\nprocedure = transmit-control"):
            with self.subTest(keys):
                line = self.start(f"code = ebcd\npace = no\nterminal = {keys}")
                client = self.fepd.attach("desk")
                for _ in range(50):
                    line.send(noise.randbytes(1000))
                    self.connect(self.fepd.port).send(noise.randbytes(200))
                    line.fill(0)
                    client.fill(0)
                wait_for(lambda: self.fepd.line("desk")["bytes_in"] > 49000, "noise")
                self.assertGreater(self.fepd.line("desk")["errors"], 0)
                shown = self.fepd.history("desk") + self.fepd.trace("desk")
                self.assertIsNone(re.search("[\0-\b\v-\x1f\x7f-\x9f]", shown))
                self.fepd.stop()


class CommandLine(TestCase):
    def fepd(self, *arguments):
        return subprocess.run([BUILD / "fepd", *arguments], capture_output=True,
                              text=True)

    def test_a_mistake_is_found_before_the_start(self):
        config = self.scratch() / "fepd.conf"
        config.write_text("[line a]\nterminal = 2741\ndevice = pty:a\ncode = ita2\n")
        result = self.fepd("-n", "-c", config)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, f"^{config}:4: .*2741.*ita2")

    def test_a_second_daemon_is_refused_and_harms_nothing(self):
        first = self.daemon("")
        result = self.fepd("-c", first.config)
        self.assertEqual(result.returncode, 1)
        self.assertIn("in use", result.stderr)
        self.assertEqual(first.json("status")["lines"], [])


if __name__ == "__main__":
    main()
