"""fepctl probe against the real fepterm, and against literal bytes."""

import os
import pty
import signal
import subprocess

from faults import library
from harness import BUILD, Daemon, Server, TestCase, main, wait_for


class Probe(TestCase):
    def probe(self, device, *options, env=None):
        process = self.spawn(
            BUILD / "fepctl", "probe", device, *options, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=env)
        return process

    def await_talk(self, process, text):
        for line in process.stderr:
            if text in line:
                return
        self.fail(f"the probe never said {text!r}")

    def accepted(self, process):
        sections, _ = self.finish(process)
        check = subprocess.run(
            [BUILD / "fepd", "-n", "-c", Daemon(self, sections).config],
            capture_output=True, text=True)
        self.assertEqual(check.returncode, 0, sections + check.stderr)
        return sections

    def test_each_simulator_is_found_and_greeted(self):
        hello = 'line hello\nexpect "{}"\n'
        small = hello.format("from fepd")
        capitals = hello.format("FROM FEPD")
        cases = [
            ("2741 -o code=bcd", small + 'line "\\""\n', ["= 2741", "code = bcd"]),
            ("2740 -o procedure=contention -o checking=yes -o code=ebcd",
             small + 'wait 2s\nline "\\""\n', ["= 2740", "= ebcd", "checking = yes"]),
            ("tty -o parity=odd", capitals, ["= asr33", "= odd", "echo = yes"]),
            ("tty -o model=telex -o code=us-tty -o duplex=loop",
             capitals + "wait 3s\nline \"'\"\n", ["= us-tty", "half-duplex = yes"]),
            ("vt100", small, ["model = vt100"]),
        ]
        runs = []
        for kind, script, keys in cases:
            link = self.scratch() / "line"
            probe = self.probe(f"pty:{link}", "--yes")
            wait_for(lambda: os.path.exists(link), "the pty")
            runs.append((probe, keys, self.spawn(
                BUILD / "fepterm", "-t", *kind.split(), "--script",
                self.file(script + "wait 2s\n"), link, stdout=subprocess.PIPE,
                stderr=subprocess.PIPE)))
        for probe, keys, terminal in runs:
            with self.subTest(keys):
                sections = self.accepted(probe)
                for key in keys:
                    self.assertIn(key, sections)
                self.assertIn("speed is not known", sections)
                self.finish(terminal)

    def test_a_silent_terminal_is_polled_and_greeted(self):
        runs = []
        for kind, addresses, address, greeting in [
                ("td820", "1A-1C", "1B", "from fepd"),
                ("2740 -o procedure=station-control", "B", "B", "from fepd\\n")]:
            link = self.scratch() / "line"
            probe = self.probe(f"pty:{link}", "--yes", "--terminal", kind.split()[0],
                               "--address", addresses)
            wait_for(lambda: os.path.exists(link), "the pty")
            runs.append((probe, address, self.spawn(
                BUILD / "fepterm", "-t", *kind.split(), "-a", address, "--script",
                self.file(f'expect "{greeting}"\nwait 1s\n'), link,
                stdout=subprocess.PIPE)))
        for probe, address, terminal in runs:
            self.await_talk(probe, "left")
            self.assertIn(f"address = {address}", self.accepted(probe))
            self.finish(terminal)

    def test_a_station_is_named_at_once_and_ctrl_c_keeps_it(self):
        link = self.scratch() / "line"
        probe = self.probe(f"pty:{link}", "--yes", "--terminal", "td820",
                           "--address", "1A-9Z")
        wait_for(lambda: os.path.exists(link), "the pty")
        self.spawn(BUILD / "fepterm", "-t", "td820", "-a", "1A", "--script",
                   self.file("wait 60s\n"), link, stdout=subprocess.PIPE)
        self.await_talk(probe, "A td820 answers at address 1A.")
        probe.send_signal(signal.SIGINT)
        self.assertIn("address = 1A", self.accepted(probe))

    def test_a_refused_speed_is_named_and_a_warning_comes_once(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        self.addCleanup(os.close, slave)
        root = self.scratch()
        (root / "fast-clock").touch()
        console = root / "sys/class/tty/console/active"
        console.parent.mkdir(parents=True)
        console.write_text(os.path.basename(os.ttyname(slave)) + "\n")
        asan = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        probe = self.probe(
            os.ttyname(slave), "--yes", "--terminal", "2740", "--address", "A",
            env={**os.environ, "LD_PRELOAD": library("mock_port"),
                 "FEPD_SYSROOT": root, "ASAN_OPTIONS": asan})
        talk = self.finish(probe, 1)[1]
        self.assertIn("Cannot try 75 bit/s", talk)
        self.assertIn("set the speed to 9600", talk)
        self.assertEqual(talk.count("sudo update-grub"), 1, talk)

    def test_it_sends_nothing_without_leave(self):
        server = Server(self)
        probe = self.probe(f"connect:{server.address}")
        terminal = server.accept()
        terminal.send(bytes.fromhex("48 C5 CC CC CF 8D"))
        self.assertIn("parity = even", self.accepted(probe))
        self.assertEqual(os.read(terminal.fd, 1), b"")

    def test_finding_nothing_says_what_it_saw(self):
        server = Server(self)
        probe = self.probe(f"connect:{server.address}")
        server.accept().send(b"\x01\x02\x03\x04\x05")
        self.await_talk(probe, "Heard 01 02 03 04 05")
        probe.send_signal(signal.SIGINT)
        self.await_talk(probe, "Check that")
        self.assertEqual(self.finish(probe, 1)[0], "")

    def test_mistakes_are_named(self):
        for words, status, cause in [
                ([self.scratch() / "none"], 1, "No such file"),
                (["tcp:1"], 2, "is not a device"),
                (["/dev/null", "--terminal", "2742"], 2, "2741"),
                (["/dev/null", "--address", "%%%"], 2, "%%%")]:
            self.assertIn(cause, self.finish(self.probe(*words), status)[1])


if __name__ == "__main__":
    main()
