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
    def configure(self, keys, host):
        self.fepd.configure(
            f"[line desk]\ndevice = listen:127.0.0.1:{self.port}\nterminal = tty\n"
            f"parity = none\npace = no\n{keys}\n[host box]\n{host}\ncallable = yes\n")

    def start(self, keys, host):
        self.port = free_port()
        self.fepd = Daemon(self, "")
        self.configure(keys, host)
        self.fepd.start()
        self.terminal = self.connect(self.port)

    def leave(self, text):
        self.terminal.send(text + "\r")
        self.fepd.await_history("desk", text)

    def restart(self, keys, host):
        self.fepd.kill()
        self.configure(keys, host)
        self.fepd.start()
        self.terminal = self.connect(self.port)

    def assert_kept_from(self, host, text):
        self.terminal.send("fresh\r")
        self.assertEqual(host.expect("fresh"), b"fresh")
        self.assertIn(text, self.fepd.fepctl("queue", "desk").stdout)

    def open_tty(self, path):
        return self.channel(os.open(path, os.O_RDWR | os.O_NOCTTY))

    def test_a_note_is_not_for_a_host_that_a_reload_adds(self):
        server = Server(self)
        box = f"tcp = {server.address}"
        self.start("", box)
        self.leave("orders > stock")
        self.configure("host = box", box)
        self.fepd.fepctl("reload")
        self.assert_kept_from(server.accept(), "orders > stock")
        self.configure("", box)
        self.fepd.fepctl("reload")
        self.fepd.attach("desk").expect("orders > stock")

    def test_a_note_is_not_for_a_host_that_a_restart_adds(self):
        server = Server(self)
        self.start("", f"tcp = {server.address}")
        self.leave("orders > stock")
        self.restart("host = box", f"tcp = {server.address}")
        self.assert_kept_from(server.accept(), "orders > stock")

    def test_a_note_is_not_for_the_menu_but_what_follows_a_call_is_for_its_host(self):
        server = Server(self)
        self.start("", f"tcp = {server.address}")
        self.leave("call home")
        self.restart("host = menu", f"tcp = {server.address}")
        self.terminal.send("call box\rahead\r")
        self.assertEqual(server.accept().expect("ahead"), b"ahead")
        self.assertIn("call home", self.fepd.fepctl("queue", "desk").stdout)

    def test_type_ahead_outlasts_a_crash_for_the_same_host(self):
        path = self.scratch() / "tty"
        self.start("host = box", f"pty = {path}")
        self.leave("order 7")
        self.restart("host = box", f"pty = {path}")
        self.open_tty(path).expect("order 7")

    def test_type_ahead_is_not_for_another_host_of_the_same_name(self):
        server = Server(self)
        self.start("host = box", f"pty = {self.scratch()}/tty")
        self.leave("order 7")
        self.restart("host = box", f"tcp = {server.address}")
        self.assert_kept_from(server.accept(), "order 7")

    def test_what_one_caller_left_is_not_for_the_next_call(self):
        path = self.scratch() / "tty"
        self.start("host = box", f"pty = {path}")
        self.leave("order 7")
        first = os.readlink(path)
        self.terminal.close()
        wait_for(lambda: os.readlink(path) != first, "the hang-up")
        self.terminal = self.connect(self.port)
        self.assert_kept_from(self.open_tty(path), "order 7")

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
        for _ in range(3):  # It is read, and then gets its first screen.
            self.answer_poll("37")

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
