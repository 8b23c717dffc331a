"""s3270 as a display of the simulated 3271, over bisync, to fepd and Hercules."""

import shutil
import subprocess
import unittest

from harness import (BUILD, PATIENCE, TestCase, free_port, listens_on_loopback, main,
                     wait_for)
from s3270 import Display


@unittest.skipUnless(shutil.which("s3270"), "needs s3270")
class Cluster(TestCase):
    def cluster(self, code="ebcdic", host=""):
        line, self.port = free_port(), free_port()
        self.fepd = self.daemon(
            f"[line c]\nterminal = 3270\ndevice = listen:127.0.0.1:{line}\n"
            f"pace = no\ncode = {code}\n"
            + "".join(f"[station d{n}]\nline = c\naddress = 0:{n}\n"
                      + ("host = h\n" if host else "") for n in (0, 1))
            + host)
        self.fepterm = self.spawn(
            BUILD / "fepterm", "-t", "3270", "-a", "0:0-0:1", "-o", f"code={code}",
            "--fast", "--strict", "--tn3270", f"127.0.0.1:{self.port}",
            f"127.0.0.1:{line}", stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        wait_for(lambda: listens_on_loopback(self.port), "fepterm")

    def tearDown(self):
        self.fepterm.terminate()
        self.assertEqual(self.fepterm.wait(PATIENCE), 0)

    def hercules(self):
        folder, port = self.scratch(), free_port()
        (folder / "cnf").write_text(
            f"ARCHMODE S/370\nMAINSIZE 2\nNUMCPU 1\nCNSLPORT 127.0.0.1:{port}\n"
            "00C0 3270\n00C1 3270\n00C2 3270\n")
        self.spawn("hercules", "-d", "-f", "cnf", cwd=folder, stdin=subprocess.DEVNULL,
                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        wait_for(lambda: listens_on_loopback(port), "Hercules")
        return f"[host h]\ntn3270 = 127.0.0.1:{port}\n"

    @unittest.skipUnless(shutil.which("hercules"), "needs hercules")
    def test_displays_come_and_go_and_each_gets_the_logo_of_hercules(self):
        self.cluster(host=self.hercules())
        first = Display(self, self.port)
        screen = first.see("My PC thinks it's a MAINFRAME")
        self.assertIn("Hercules Version", screen)
        self.assertRegex(screen, "Device number *: 00C0")
        Display(self, self.port).see("00C1")
        first.do("Disconnect()")
        self.fepd.await_log("d0 has hung up")
        # With no system running, Hercules keeps the old device: this is a new call.
        self.assertIn("Hercules Version", Display(self, self.port).see("00C2"))

    def plain_lines(self, code):
        self.cluster(code)
        client = self.fepd.attach("d0")
        display = Display(self, self.port)
        client.send("Is anyone there?\r\n")
        display.see("Is anyone there?")
        display.enter("Only me (and 2 cats)!")
        client.expect("Only me (and 2 cats)!\r\n")
        display.do("Disconnect()")
        wait_for(lambda: self.fepd.station("d0")["state"] == "silent", "its leaving")
        client.send("Come back!\r\n")
        Display(self, self.port).see("Come back!")

    def test_plain_lines_in_ebcdic(self):
        self.plain_lines("ebcdic")

    def test_plain_lines_in_ascii(self):
        self.plain_lines("ascii")

    def test_callers_who_cannot_have_a_display_are_told_why(self):
        self.cluster()
        first, second, third = (self.connect(self.port) for _ in range(3))
        third.expect("every display is in use")
        first.expect(b"\xff\xfd\x18")
        first.send(b"\xff\xfb\x28")
        first.expect(b"\xff\xfe\x28")  # DONT TN3270E
        first.send(b"\xff\xfb\x18\xff\xfa\x18\x00xterm\xff\xf0")
        second.send(bytes(20000))
        self.assertIn(b"this port is for TN3270 clients", first.expect_end())
        second.expect("a record is longer than 16384 bytes")
        self.connect(self.port).expect(b"\xff\xfd\x18")


@unittest.skipUnless(shutil.which("s3270"), "needs s3270")
class PlayedHost(TestCase):
    def says(self, said, answer):
        self.line.send(bytes.fromhex(said))
        answer = bytes.fromhex(answer)
        self.assertEqual(self.line.read(len(answer)).hex(" "), answer.hex(" "))

    def test_s3270_answers_a_read_with_what_has_been_typed(self):
        line, port = free_port(), free_port()
        self.spawn(
            BUILD / "fepterm", "-t", "3270", "-a", "0:10-0:31", "-o", "framing=bare",
            "--fast", "--tn3270", f"127.0.0.1:{port}", f"listen:127.0.0.1:{line}",
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        self.line = self.connect(line)
        poll = "37 40 40 4A 4A 2D"
        self.says(poll, "01 6C D9 02 40 4A 40 50 03")
        self.says("10 61", "37")
        display = Display(self, port)

        def status():
            self.says(poll, "01 6C D9 02 40 4A")
            sense = self.line.read(3)
            self.says("10 61", "37")
            return sense
        wait_for(lambda: status() == b"\xc2\x40\x03", "ready again")
        self.says("37 60 60 4A 4A 2D", "10 70")
        self.says("02 27 F5 C3 D5 1D 40 13 11 40 4A 1D F0 03", "10 61")
        display.see("data: N")
        display.do('String("abc")')
        self.says("02 27 F6 03", "02 40 4A 60 40 C5 11 40 C2 81 82 83 03")
        self.says("10 61", "37")


if __name__ == "__main__":
    main()
