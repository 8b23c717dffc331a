"""fepctl test, punch, read-tape and ipl, on lines that they borrow."""

import json
import signal
from subprocess import PIPE

from harness import BUILD, TestCase, free_port, main, wait_for

TTY = "terminal = tty\nspeed = 115200\nreader = codes\npunch = codes"
DC1, DC2, DC3, DC4 = b"\x11", b"\x12", b"\x93", b"\x14"
EVERY_BYTE = bytes(range(256))


class Jobs(TestCase):
    def begin(self, keys=TTY):
        port = free_port()
        self.fepd = self.daemon(f"[line a]\n{keys}\ndevice = listen:127.0.0.1:{port}")
        self.far = self.connect(port)
        self.tape = self.scratch() / "tape"
        self.fepd.await_line("a")

    def end(self, job, status=0):
        return "".join(self.finish(job, status))

    def refusal(self, *arguments):
        return self.fepd.fepctl(*arguments, status=1).stderr

    def status(self):
        return self.fepd.fepctl("status", "--json").stdout

    def echo(self, job, change=lambda data: data):
        while job.poll() is None:
            self.far.fill(0.01)
            self.far.send(change(self.far.read(len(self.far.pending))))

    def test_a_plug_passes_on_a_line_where_zero_is_a_break(self):
        self.begin("terminal = 2741")
        job = self.fepd.background("test", "a", "--json", "--count", "300")
        self.echo(job)
        report = json.loads(self.end(job))
        self.assertEqual((report["values"], report["errors"]), (128, 0))
        self.assertEqual((report["signals"], report["speed_ok"]), (None, None))

    def test_a_changed_character_fails(self):
        self.begin()
        job = self.fepd.background("test", "a", "-c", "256")
        self.echo(job, lambda data: data.replace(b"A", b"B"))
        report = self.end(job, 1)
        self.assertIn("1 changed, 0 lost, 0 inserted", report)
        self.assertIn("Signals  skipped", report)

    def test_a_simulated_asr33_punches_a_tape_and_reads_one(self):
        port, folder = free_port(), self.scratch()
        tape = bytes(byte for byte in EVERY_BYTE if not 0x11 <= byte & 0x7F <= 0x14)
        (folder / "in").write_bytes(tape)
        fepd = self.daemon(f"[line a]\n{TTY}\npace = no\n"
                           f"device = listen:127.0.0.1:{port}")
        self.spawn(BUILD / "fepterm", "-t", "tty", "--fast", f"127.0.0.1:{port}",
                   "-o", f"reader={folder}/in", "-o", f"punch={folder}/out",
                   stdin=PIPE, stdout=PIPE, stderr=PIPE)
        fepd.await_line("a")
        fepd.fepctl("read-tape", "a", folder / "copy", "--count", str(len(tape)))
        fepd.fepctl("punch", "a", folder / "copy")
        wait_for(lambda: (folder / "out").read_bytes() == tape + DC4, "the same tape")

    def test_punching_and_ipl(self):
        self.begin()
        self.tape.write_bytes(EVERY_BYTE)
        screen = self.on_pty(BUILD / "fepctl", "-s", self.fepd.control, "punch", "a",
                             self.tape, "--leader", "3", "--trailer", "1")
        self.assertEqual(self.far.read(262), DC2 + bytes(3) + EVERY_BYTE + b"\0" + DC4)
        for words in "260 of 260 (100%)", "Sent 260 bytes", "2 of them are DC4":
            screen.expect(words)
        self.tape.write_bytes(b"\xff\n")
        self.fepd.fepctl("ipl", "a", self.tape)
        self.assertEqual(self.far.read(256), b"\xff\n" + bytes(254))
        self.tape.write_bytes(bytes(257))
        self.assertIn("the file has 257", self.refusal("ipl", "a", self.tape))

    def test_nothing_follows_the_file_into_a_punch_that_is_worked_by_hand(self):
        self.begin("terminal = tty\nspeed = 115200\nanswer-back = yes")
        self.assertEqual(self.far.read(1), b"\x05")
        self.far.send("\r\nDRUM")
        wait_for(lambda: "DRUM" in self.status(), "the answer-back")
        client = self.fepd.attach("a")
        self.tape.write_bytes(b"one")
        self.fepd.fepctl("punch", "a", self.tape)
        client.send("AA\r\n")
        client.expect("the punch may be on")
        self.fepd.fepctl("punch", "a", self.tape)
        self.assertEqual(self.far.read(6), b"oneone")
        self.far.send("\0")
        self.assertEqual(self.far.read(2), b"AA")
        self.assertIn("DRUM", self.status())

    def test_reading_overwrites_only_when_forced(self):
        self.begin()
        self.tape.write_text("old")
        read = ("read-tape", "a", self.tape)
        self.assertIn("--force", self.refusal(*read))
        failure = self.refusal(*read, "--force", "--wait", "1ms")
        self.assertIn("nothing was read", failure)
        self.assertEqual((self.tape.read_text(), self.far.read(2)), ("old", DC1 + DC3))
        job = self.fepd.background(*read, "--force", "--count", "256")
        self.far.expect(DC1)
        self.far.send(EVERY_BYTE + b"more")
        self.end(job)
        self.assertEqual(self.tape.read_bytes(), EVERY_BYTE)
        self.assertEqual(self.fepd.station("a")["unread"], 0)

    def begin_reading(self):
        job = self.fepd.background("read-tape", "a", self.tape, "--quiet", "1h")
        self.far.expect(DC1)
        self.far.send("part")
        wait_for(lambda: self.tape.exists() and self.tape.read_text() == "part", "tape")
        return job

    def test_output_waits_until_an_interrupt_gives_the_line_back(self):
        self.begin()
        client = self.fepd.attach("a")
        job = self.begin_reading()
        client.send("AA\r\n")
        client.expect("output is waiting: a tape is being read")
        self.assertIn("busy: a tape", self.refusal("test", "a"))
        job.send_signal(signal.SIGTERM)
        self.assertEqual(self.far.read(1), DC3)
        self.far.expect("AA")
        self.assertEqual(self.tape.read_text(), "part")

    def test_disabling_the_line_stops_the_reader(self):
        self.begin()
        job = self.begin_reading()
        self.fepd.fepctl("disable", "a")
        self.assertEqual(self.far.expect_end(), DC3)
        self.assertIn("has the 4 bytes", self.end(job, 1))
        self.assertIn("is disabled", self.refusal("test", "a"))

    def test_so_does_stopping_the_daemon(self):
        self.begin()
        job = self.begin_reading()
        self.fepd.stop()
        self.assertEqual(self.far.expect_end(), DC3)
        self.end(job, 1)

    def test_a_line_that_drops_ends_the_job(self):
        self.begin()
        job = self.begin_reading()
        self.far.close()
        self.assertIn("the far end has gone", self.end(job, 1))


if __name__ == "__main__":
    main()
