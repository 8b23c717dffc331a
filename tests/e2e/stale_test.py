"""A host gets as input only what the operator typed for it."""

import os
import select
import shutil
import subprocess
import unittest

import ibm
from harness import BUILD, Daemon, Server, TestCase, free_port, main, wait_for

NOBODY = 65534


class StaleTextTest(TestCase):
    def open_tty(self, path):
        return self.channel(os.open(path, os.O_RDWR | os.O_NOCTTY))

    @unittest.skipUnless(os.geteuid() == 0, "needs two users")
    def test_attention_clears_a_tty_that_another_user_has_taken(self):
        self.port = free_port()
        self.fepd = Daemon(self, "")
        folder = self.fepd.folder
        self.fepd.configure(
            f"[line desk]\ndevice = listen:127.0.0.1:{self.port}\nterminal = 2741\n"
            f"code = ebcd\npace = no\nhost = box\n[host box]\npty = {folder}/tty\n")
        os.chown(folder, NOBODY, NOBODY)
        with open(folder / "log", "w") as log:
            self.fepd.process = subprocess.Popen(
                [shutil.copy(BUILD / "fepd", folder), "-c", self.fepd.config],
                stderr=log, user=NOBODY, group=NOBODY, extra_groups=[])
        self.fepd.await_log(" is ready")
        line = self.connect(self.port)
        line.expect(ibm.C)
        tty = self.open_tty(folder / "tty")
        os.fchown(tty.fd, 0, 0)
        os.fchmod(tty.fd, 0o600)
        line.send(ibm.D + ibm.encode("ahead\n") + ibm.C)
        wait_for(lambda: select.select([tty.fd], [], [], 0)[0], "the type-ahead")
        line.expect(ibm.C)
        line.send(ibm.D + ibm.encode("oops") + ibm.C)
        wait_for(lambda: not select.select([tty.fd], [], [], 0)[0], "it to be cleared")


class PowerTest(TestCase):
    """A 3270's control unit, in literal bytes."""

    DEVICE_END = "01 6C D9 02 40 40 C2 40 03 8B 60"

    def setUp(self):
        port, self.server = free_port(), Server(self)
        self.fepd = self.daemon(
            f"[line unit]\ndevice = listen:127.0.0.1:{port}\nterminal = 3270\n"
            "pace = no\n[station desk]\nline = unit\naddress = 0:0\nhost = box\n"
            f"[host box]\ntcp = {self.server.address}\n")
        self.line = self.connect(port)
        self.answer_poll("37")
        self.host = self.server.accept()

    def say(self, text):
        self.line.send(bytes.fromhex(f"32 32 {text} FF"))

    def next_call(self):
        return self.line.expect(b"\x2d\xff")[-6:-2].hex()

    def take_write(self, answer):
        self.say("10 70")
        self.line.expect(b"\x02\x27")
        self.line.expect(b"\x03")
        self.say(answer)

    def answer_poll(self, text):
        while self.next_call() == "60604040":
            self.take_write("10 61")
        self.say(text)

    def send(self, message):
        self.answer_poll(message)
        self.line.expect(b"\x10\x61")
        self.say("37")

    def be_busy(self):
        self.host.send("hello\r\n")
        while self.next_call() != "60604040":
            self.say("37")
        self.take_write("10 6B")

    def assert_same_call(self):
        self.answer_poll("37")
        self.answer_poll("37")
        self.host.fill(0)
        self.assertFalse(self.host.ended)

    def test_device_end_from_an_idle_display_ends_the_call(self):
        self.send(self.DEVICE_END)
        self.host.expect_end()
        self.server.accept()

    def test_only_the_first_device_end_after_a_wack_ends_nothing(self):
        self.be_busy()
        self.send(self.DEVICE_END)
        self.assert_same_call()
        self.send(self.DEVICE_END)
        self.host.expect_end()

    def test_device_end_that_is_repeated_for_a_lost_ack_ends_nothing(self):
        self.be_busy()
        self.answer_poll(self.DEVICE_END)
        self.send(self.DEVICE_END)
        self.assert_same_call()


if __name__ == "__main__":
    main()
