"""rfc2217: devices and the modem keys, against a scripted server and ser2net."""

import os
import pty
import socket
import struct
import subprocess
import termios
import unittest

from harness import BUILD, Daemon, Server, TestCase, free_port, main, tool, wait_for
from vanish import vanish

SER2NET = tool("ser2net")
CTS, DSR, CARRIER = 0x10, 0x20, 0x80
CIRCLE_C, CIRCLE_D = b"\x7c", b"\x34"
A_2741 = "[line a]\nterminal = 2741\n"


def com(*message):
    return b"\xff\xfa\x2c" + bytes(message).replace(b"\xff", b"\xff\xff") + b"\xff\xf0"


BREAK_ON, BREAK_OFF = com(5, 5), com(5, 6)
DTR_ON, DTR_OFF, RTS_ON, RTS_OFF = com(5, 8), com(5, 9), com(5, 11), com(5, 12)


class Scripted(TestCase):
    def dial(self, keys=""):
        self.listener = Server(self)
        self.fepd = self.daemon(
            f"{A_2741}device = rfc2217:{self.listener.address}\n{keys}")
        self.answer()

    def answer(self):
        self.server = self.listener.accept()
        self.server.expect(b"\xff\xfb\x00\xff\xfd\x00\xff\xfb\x2c")

    def agree(self, speed=134, flow=1, signals=0):
        self.server.send(b"\xff\xfd\x00\xff\xfb\x00\xff\xfd\x2c")
        self.server.expect(com(1, 0, 0, 0, 134) + com(2, 7) + com(3, 1) + com(4, 1)
                           + com(5, flow) + DTR_ON + RTS_ON)
        self.server.send(com(110, 0x1a) + com(107, signals)
                         + com(101, 0, 0, 0, speed) + com(102, 7)
                         + com(103, 1) + com(104, 1) + com(105, flow))

    def test_other_settings_keep_the_line_down(self):
        self.dial()
        self.agree(speed=255)
        self.fepd.await_log("set the speed to 255, not 134")
        for answers, reason in [
            (com(102, 8) + com(101, 0, 0, 0, 135), "character size to 8, not 7"),
            (com(103, 3) + com(102, 7), "adds a parity bit"),
            (com(104, 2) + com(103, 1), "stop bits to 2, not 1"),
            (com(105, 2) + com(104, 1), "flow control to XON/XOFF, not none"),
        ]:
            self.server.send(answers)
            wait_for(lambda: reason in self.fepd.line("a")["reason"], reason)
            self.assertEqual(self.fepd.line("a")["state"], "down")
        self.server.send(com(105, 1))
        self.fepd.await_line("a")
        self.assertNotIn("gensio", self.fepd.log())
        self.server.send(com(101, 0, 0, 0x25, 0x80))
        self.fepd.await_log("set the speed to 9600, not 134")
        self.fepd.await_line("a", "down")

    def test_errors_are_counted(self):
        self.dial()
        self.agree()
        self.fepd.await_line("a")
        self.server.send(com(106, 0x08) + com(106, 0x02) + com() + com(*[101] * 99))
        wait_for(lambda: self.fepd.line("a")["errors"] == 2, "two errors")

    def test_a_refusal_is_a_warning(self):
        self.dial("modem = set")
        self.server.send(b"\xff\xfe\x2c")
        self.fepd.await_log("does not accept RFC 2217")
        self.fepd.await_log("no modem signals")
        self.fepd.await_line("a")

    def test_what_the_server_never_had_is_sent_again(self):
        self.dial("keyboard = locked")
        self.agree()
        self.server.send(CIRCLE_D + CIRCLE_C)
        wait_for(lambda: self.fepd.line("a")["bytes_in"] == 2, "the terminal")
        with socket.socket(fileno=os.dup(self.server.fd)) as server:
            vanish(server)
            server.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                              struct.pack("ii", 1, 0))
        self.fepd.fepctl("send", "a", "a")
        wait_for(lambda: "<NL>" in self.fepd.trace("a"), "the write")
        self.server.close()
        self.answer()
        self.assertEqual(self.fepd.station("a")["queued"], 2)
        self.agree()
        self.server.send(CIRCLE_D + CIRCLE_C)
        self.server.expect(b"\x79\x6d")
        wait_for(lambda: self.fepd.station("a")["queued"] == 0, "the delivery")

    def test_breaks_go_both_ways(self):
        self.dial("reverse-break = yes")
        self.agree()
        self.fepd.await_line("a")
        self.server.send(CIRCLE_D)
        wait_for(lambda: self.fepd.line("a")["bytes_in"] == 1, "the keyboard")
        self.fepd.fepctl("send", "a", "x" * 100)
        self.server.expect(BREAK_ON + BREAK_OFF)
        before = self.fepd.trace("a").count("BREAK")
        self.server.send(com(106, 0x18))
        wait_for(lambda: self.fepd.trace("a").count("BREAK") > before, "the break")

    def test_a_terminal_that_is_switched_off_and_on_starts_afresh(self):
        host = Server(self)
        self.dial(f"code = ebcd\nhost = box\n[host box]\ntcp = {host.address}")
        self.agree(signals=DSR | CARRIER)
        first = host.accept()
        self.server.send(CIRCLE_D + b"\x23")  # a
        self.server.send(com(107, 0) + com(107, DSR | CARRIER))
        first.expect_end()
        self.server.send(CIRCLE_D)
        second = host.accept()
        self.server.send(b"\x73\x6d" + CIRCLE_C)  # c, and a new line
        self.assertEqual(second.expect(b"\n").strip(), b"c")

    def test_dial_up_follows_carrier(self):
        self.dial("modem = dial-up\nsignal-loss = 10ms\ndtr-drop = 50ms")
        self.agree(signals=DSR)
        self.fepd.await_log("waiting for carrier")
        for _ in range(2):
            self.server.send(com(107, CARRIER))
            self.fepd.await_line("a")
            self.server.send(com(107, 0))
            self.server.expect(DTR_OFF)
            self.server.expect(DTR_ON)
            self.assertEqual(self.fepd.line("a")["state"], "down")
        self.fepd.await_log("carrier was lost")

    def test_turnaround_sends_between_cts_and_the_drop_of_rts(self):
        self.dial("modem = terminal")
        self.agree(signals=DSR)
        self.server.expect(RTS_OFF)
        self.fepd.fepctl("send", "a", "a")
        self.server.send(CIRCLE_D + CIRCLE_C)
        self.assertEqual(self.server.expect(RTS_ON), RTS_ON)
        self.fepd.line("a")
        self.server.fill(0)
        self.assertEqual(self.server.pending, b"")
        self.server.send(com(107, DSR | CTS))
        self.server.expect(CIRCLE_D + b"\x79\x6d")  # a, and a new line
        self.server.expect(CIRCLE_C + RTS_OFF)

    def test_output_waits_for_cts_and_outlasts_the_server(self):
        self.dial("rts-cts = yes")
        self.agree(flow=3)
        self.fepd.await_line("a")
        client = self.fepd.attach("a")
        self.fepd.fepctl("send", "a", "a" * 50)
        self.server.send(CIRCLE_D + CIRCLE_C)
        wait_for(lambda: self.fepd.line("a")["bytes_out"] > 0, "output")
        self.server.fill(0)
        self.assertEqual(self.server.pending, b"")
        self.server.close()
        self.answer()
        self.agree(flow=3, signals=CTS)
        self.fepd.await_line("a")
        self.server.send(CIRCLE_D + CIRCLE_C)
        self.server.expect(CIRCLE_D)
        self.assertEqual(self.fepd.station("a")["clients"], 1)
        self.assertGreater(self.fepd.station("a")["queued"], 0)
        client.close()


class Keys(TestCase):
    def test_keys_that_could_do_nothing_are_refused(self):
        for keys, cause in [
            ("pty:/tmp/a\nmodem = dial-up", "has no modem signals"),
            ("connect:localhost:1\nrts-cts = yes", "has no modem signals"),
            ("/tmp/a\nmodem = dial-upp", "dial-up"),
            ("/tmp/a\nmodem = terminal\nrts-cts = yes", "remove rts-cts"),
            ("/tmp/a\nmodem = set\nturnaround = yes", "remove turnaround"),
            ("/tmp/a\nturnaround = yes\nrts-cts = yes", "choose one"),
            ("/tmp/a\ndtr-drop = 1s", "without a modem mode"),
        ]:
            self.assertIn(cause, Daemon(self, f"{A_2741}device = {keys}").mistakes())


@unittest.skipUnless(SER2NET, "ser2net is not installed")
class Ser2net(TestCase):
    def setUp(self):
        master, slave = pty.openpty()
        self.terminal, self.slave = self.channel(master), slave
        self.addCleanup(os.close, slave)
        port, config = free_port(), self.scratch() / "ser2net.yaml"
        config.write_text(
            f"connection: &a\n  accepter: telnet(rfc2217),tcp,127.0.0.1,{port}\n"
            f"  connector: serialdev,{os.ttyname(slave)},9600n81,local\n")
        self.spawn(SER2NET, "-n", "-u", "-c", config)
        self.device = f"rfc2217:127.0.0.1:{port}"

    def test_the_port_is_set_up_and_carries_a_conversation(self):
        fepd = self.daemon(f"{A_2741}device = {self.device}\nspeed = 38400")
        fepd.await_line("a")
        self.assertEqual(termios.tcgetattr(self.slave)[5], termios.B38400)
        self.assertNotIn("did not confirm", fepd.log())
        fepd.fepctl("send", "a", "a")
        data = CIRCLE_D + b"\xff\r\n\x11\x13\xff\xff" + CIRCLE_C
        self.terminal.send(data)
        self.terminal.expect(b"\x79\x6d")
        wait_for(lambda: fepd.line("a")["bytes_in"] == len(data), "every byte")

    def test_a_version_that_drops_breaks_is_warned_of(self):
        version = subprocess.run([SER2NET, "-v"], capture_output=True, text=True)
        if " 4.3." not in version.stdout:
            self.skipTest("this ser2net may report breaks")
        self.daemon(f"{A_2741}device = {self.device}").await_log("gensio 2.8.12")

    def test_fepterm_takes_the_device(self):
        self.on_pty(BUILD / "fepterm", self.device)
        self.terminal.expect(CIRCLE_D)


if __name__ == "__main__":
    main()
