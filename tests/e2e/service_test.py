"""fepd as a service: notification, activation, its log, and how it stops."""

import fcntl
import os
import re
import socket
import subprocess
import unittest

import ibm
import td820
from harness import (BUILD, PATIENCE, Daemon, TestCase, built_with, free_port, main,
                     wait_for)


@unittest.skipUnless(built_with("SYSTEMD"), "built without libsystemd")
class Systemd(TestCase):
    def supervise(self, **variables):
        """Returns a daemon, and a function that gives its next notification."""
        manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.addCleanup(manager.close)
        manager.bind(str(self.scratch() / "notify"))
        manager.settimeout(PATIENCE)
        fepd = Daemon(self, "").start(
            env={**os.environ, "NOTIFY_SOCKET": manager.getsockname(), **variables})
        return fepd, lambda: manager.recv(4096).decode()

    def activate(self, fepd, *ports):
        """Starts the daemon with a socket for each port, as systemd would."""
        passed = [socket.create_server(("127.0.0.1", port)) for port in ports]
        for listener in passed:
            self.addCleanup(listener.close)
        fds = [fcntl.fcntl(listener, fcntl.F_DUPFD, 100) for listener in passed]
        moves = " ".join(f"{3 + i}<&{fd}-" for i, fd in enumerate(fds))
        with open(fepd.folder / "log", "w") as log:
            fepd.process = subprocess.Popen(
                ["bash", "-c", f'LISTEN_PID=$$ LISTEN_FDS={len(fds)} exec "$@" {moves}',
                 "bash", BUILD / "fepd", "-c", fepd.config], pass_fds=fds, stderr=log)
        for fd in fds:
            os.close(fd)

    def test_it_says_when_it_is_ready_and_stopping(self):
        fepd, told = self.supervise()
        self.assertEqual(told(), "READY=1")
        fepd.fepctl("status")
        fepd.stop()
        self.assertEqual(told(), "STOPPING=1")

    def test_the_watchdog_is_fed_when_asked_for(self):
        _, told = self.supervise(WATCHDOG_USEC="100000")
        self.assertEqual([told() for _ in range(4)], ["READY=1"] + 3 * ["WATCHDOG=1"])

    def test_passed_sockets_are_matched_by_address(self):
        line_port, stray = free_port(), free_port()
        fepd = Daemon(self, f"[line desk]\nterminal = tty\npace = no\n"
                            f"device = listen:127.0.0.1:{line_port}")
        self.activate(fepd, stray, line_port, fepd.port)
        self.connect(fepd.port).expect("fepd> ")
        fepd.await_log("passed a socket")
        self.assertEqual(re.findall(r"passed a socket for (\S+),", fepd.log()),
                         [f"127.0.0.1:{stray}"])
        fepd.fepctl("disable", "line", "desk")
        fepd.fepctl("enable", "line", "desk")
        fepd.fepctl("send", "desk", "BAD")
        self.connect(line_port).expect("BAD")

    def test_an_exec_host_inherits_nothing(self):
        fepd = Daemon(self, "[host look]\ncallable = yes\n"
                            "exec = /bin/sh -c 'env; ls -l /proc/self/fd; echo end.'")
        self.activate(fepd, fepd.port)
        client = self.connect(fepd.port)
        client.send("call look\r\n")
        seen = client.expect("end.").decode("latin-1")
        self.assertIn("/dev/pts/", seen)
        self.assertNotRegex(seen, "LISTEN_|socket:")


class Log(TestCase):
    def start(self, config, as_journal):
        """Returns a daemon whose standard error is a small pipe, and that pipe."""
        fepd = Daemon(self, config)
        reader, writer = os.pipe()
        fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
        pipe = os.fstat(writer)
        stream = f"{pipe.st_dev}:{pipe.st_ino if as_journal else 1}"
        fepd.process = subprocess.Popen(
            [BUILD / "fepd", "-c", fepd.config], stderr=writer,
            env={**os.environ, "JOURNAL_STREAM": stream})
        os.close(writer)
        (fepd.folder / "log").touch()
        return fepd, self.channel(reader)

    def flood(self):
        return self.start("".join(
            f"[line l{i}]\nterminal = tty\ndevice = {self.scratch()}/absent\n"
            for i in range(130)), as_journal=False)

    def test_the_journal_is_given_priorities(self):
        _, log = self.start("", as_journal=True)
        self.assertRegex(log.expect(" is ready"), rb"(?m)^<6>version \S+ is ready")
        with socket.create_server(("127.0.0.1", 0)) as busy:
            fepd, log = self.start(f"listen = 127.0.0.1:{busy.getsockname()[1]}", True)
            log.expect("<3>error: cannot listen")
        failed, fepd.process = fepd.process, None
        self.assertEqual(failed.wait(PATIENCE), 1)

    def test_a_line_that_cannot_open_is_trouble_and_one_that_waits_is_not(self):
        with socket.create_server(("127.0.0.1", 0)) as busy:
            _, log = self.start("[line a]\nterminal = tty\ndevice = listen:127.0.0.1:"
                                f"{busy.getsockname()[1]}", as_journal=True)
            log.expect("<4>warning: line a is down: ")
        log.expect("<6>line a is down: waiting for a caller")

    def test_a_flood_is_counted_and_hides_nothing_else(self):
        fepd, log = self.flood()
        text = log.expect("fepd: version")
        wait_for(lambda: all(line["reason"].endswith("directory")
                             for line in fepd.json("status")["lines"]), "all to fail")
        fepd.process.terminate()
        text += log.expect_end()
        self.assertEqual(len(re.findall(rb"warning: line \w+ is down", text)), 100)
        self.assertIn(b"warning: suppressed 30 of this kind, the last: line l", text)
        self.assertEqual(fepd.process.wait(PATIENCE), 0)

    def test_a_log_that_nobody_reads_stalls_nothing(self):
        fepd, _ = self.flood()
        self.connect(fepd.port).expect("fepd> ")
        self.assertEqual(len(fepd.json("status")["lines"]), 130)
        fepd.stop()


class Stopping(TestCase):
    def start(self, keys):
        self.port = free_port()
        self.fepd = self.daemon(
            f"[line desk]\ndevice = listen:127.0.0.1:{self.port}\n{keys}")
        return self.connect(self.port)

    def signal(self):
        self.fepd.process.terminate()
        self.fepd.await_log("stopping")

    def restart(self):
        self.assertEqual(self.fepd.process.wait(PATIENCE), 0)
        self.assertNotIn("has not finished", self.fepd.log())
        self.fepd.start()
        return self.connect(self.port)

    def test_a_teleprinter_finishes_its_line_and_begins_no_other(self):
        line = self.start("terminal = tty\nspeed = 300\nparity = space")
        self.fepd.fepctl("send", "desk", "A" * 40 + "\nBBB")
        line.expect("A")
        self.signal()
        self.assertEqual(line.expect_end().strip(b"\0\x7f"), b"A" * 39 + b"\r\n")
        self.assertNotIn(b"A", self.restart().expect("BBB"))

    def test_a_td820s_block_may_be_acknowledged_and_no_other_begins(self):
        terminal = td820.Terminal(
            self.start("terminal = td820\naddress = 1A\npace = no\ntimeout = 30s"))
        self.fepd.fepctl("send", "desk", "FIRST")
        self.assertIn(b"FIRST", terminal.await_message())
        self.fepd.fepctl("send", "desk", "SECOND")
        self.signal()
        terminal.send(td820.ACK)
        self.assertEqual(terminal.line.expect_end(), td820.NOTHING)
        text = td820.Terminal(self.restart()).receive()
        self.assertEqual((b"FIRST" in text, b"SECOND" in text), (False, True))

    def test_a_2741_finishes_its_line_and_begins_no_other(self):
        line = self.start("terminal = 2741\ncode = ebcd\nspeed = 300")
        self.fepd.fepctl("send", "desk", "a" * 40 + "\nbbb")
        line.send(ibm.D + ibm.C)
        line.expect(ibm.encode("a"))
        self.signal()
        self.assertEqual(ibm.decode(line.expect_end()), "a" * 39 + "\n")
        self.assertEqual(ibm.take_turn(self.restart()).strip(), "bbb")

    def send_block(self):
        """Leaves a 2740's block unanswered."""
        line = self.start("terminal = 2740\ncode = ebcd\nprocedure = contention\n"
                          "checking = yes\npace = no\ntimeout = 1m")
        self.fepd.fepctl("send", "desk", "one\ntwo")
        self.assertEqual(self.next_block(line), "one")
        return line

    def next_block(self, line):
        """The next that prints anything. Those that only feed paper are accepted."""
        while True:
            text = ibm.decode(line.expect(ibm.B)).strip()
            line.read(1)
            if text:
                return text
            line.send(ibm.Y)

    def test_the_answer_to_a_block_is_awaited(self):
        line = self.send_block()
        self.signal()
        line.send(ibm.Y)
        self.assertEqual(line.expect_end(), ibm.C)
        self.assertEqual(self.next_block(self.restart()), "two")

    def test_a_second_signal_ends_the_wait(self):
        self.send_block()
        self.signal()
        self.fepd.process.terminate()
        self.assertEqual(self.next_block(self.restart()), "one")

    def test_the_wait_is_bounded(self):
        self.send_block()
        self.fepd.stop()
        self.assertIn("line desk has not finished", self.fepd.log())


if __name__ == "__main__":
    main()
