"""Stopping a host's output, and giving it input no faster than it can take."""

import time

from harness import Server, TestCase, free_port, main, wait_for

XON, XOFF = b"\x11", b"\x13"


class HostCase(TestCase):
    def start(self, host, line="pace = no"):
        self.port = free_port()
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\ndevice = listen:127.0.0.1:{self.port}\n"
            f"parity = none\nhost = h\n{line}\n[host h]\n{host}\n")
        return self.connect(self.port)

    def serve(self, keys, line="pace = no", kind="tcp"):
        self.server = Server(self)
        terminal = self.start(f"{kind} = {self.server.address}\n{keys}", line)
        host = self.server.accept()
        host.send("ready>")
        terminal.expect("ready>")
        return terminal, host

    def await_status(self, key, least):
        wait_for(lambda: self.fepd.station("t")[key] >= least, f"{least} {key}")


class Interrupts(HostCase):
    SLOW = "speed = 1200"

    def test_control_c_ends_a_flood_and_spares_a_message(self):
        terminal = self.start("exec = sh\nenvironment = PS1=ready>", self.SLOW)
        terminal.expect("ready>")
        for command in "seq 5000", "yes":
            terminal.send(command + "\r")
            self.await_status("queued", 1500)
            self.fepd.fepctl("send", "t", "lunch")
            terminal.send("\x03")
            self.assertLess(len(terminal.expect("lunch")), 600)
            self.assertLess(len(terminal.expect("ready>")), 100)

    def test_a_program_flushes_its_own_output(self):
        go = self.scratch() / "go"
        script = self.file(
            f"import os, termios, time\nprint('flood\\n' * 1500)\n"
            f"while not os.path.exists('{go}'): time.sleep(.02)\n"
            f"termios.tcflush(1, termios.TCOFLUSH)\nprint('one\\ntwo')\ninput()\n")
        terminal = self.start(f"exec = python3 -u {script}", self.SLOW)
        self.await_status("queued", 1500)
        go.touch()
        self.assertLess(len(terminal.expect("one")), 600)
        terminal.expect("two")

    def test_the_attention_byte_ends_a_flood(self):
        terminal, host = self.serve("attention = ^O", self.SLOW)
        host.send("flood\r\n" * 3000)
        self.await_status("queued", 1500)
        terminal.send("a\x0f")
        self.assertEqual(host.read(2), b"a\x0f")
        host.send("\r\nready>")
        self.assertLess(len(terminal.expect("ready>")), 600)

    def test_a_hosts_break_reaches_the_line(self):
        _, host = self.serve("", kind="telnet")
        self.assertNotIn("break", str(self.fepd.trace("t")).lower())
        host.send(b"\xff\xf3")
        wait_for(lambda: "break" in str(self.fepd.trace("t")).lower(), "a break")


class Flow(HostCase):
    def stop(self, terminal, host):
        host.send(XOFF + b"wait")
        terminal.expect("wait")
        terminal.send("one\r")
        self.await_status("unread", 4)
        self.assertFalse(host.fill(0))

    def test_typing_waits_from_xoff_to_xon(self):
        terminal, host = self.serve("")
        self.stop(terminal, host)
        host.send(XON)
        self.assertEqual(host.read(5), b"one\r\n")

    def test_the_attention_byte_overtakes_an_xoff_and_ends_it(self):
        terminal, host = self.serve("attention = ^C")
        self.stop(terminal, host)
        terminal.send("\x03")
        self.assertEqual(host.read(1), b"\x03")
        terminal.send("x")
        self.assertEqual(host.read(1), b"x")

    def test_a_paste_is_spaced_out_and_arrives_whole(self):
        terminal, host = self.serve("char-delay = 10ms\nline-delay = 50ms")
        began = time.monotonic()
        terminal.send("abcd\r" * 3 + ".")
        self.assertEqual(host.expect("."), b"abcd\r\n" * 3 + b".")
        self.assertGreaterEqual(time.monotonic() - began, 0.3)


class Paced(HostCase):
    def test_a_password_stays_secret_with_keys_waiting_behind_it(self):
        terminal, host = self.serve("char-delay = 50ms")
        terminal.send("ann")
        host.send(host.read(3))
        terminal.expect("ann")
        terminal.send("\r")
        host.send(host.read(2) + b"Password: ")
        terminal.expect("Password: ")
        terminal.send("swordfish\rls")
        for _ in "swordfish\r\n":
            host.send(host.read(1))
        host.send("welcome\r\n")
        self.assertNotIn(b"fish", terminal.expect("welcome"))
        self.fepd.await_history("t", "welcome")
        self.fepd.assert_unrecorded("fish", "t", "t")

    def test_what_was_only_begun_stays_unread_when_the_host_ends(self):
        terminal, host = self.serve("char-delay = 60s", "pace = no\ncode = binary")
        terminal.send("save")
        host.expect("s")
        host.close()
        self.fepd.await_log("h has hung up")
        self.assertEqual(self.fepd.station("t")["unread"], 4)

    def test_a_call_on_hold_has_all_that_was_typed(self):
        server = Server(self)
        fepd = self.daemon(
            f"[host h]\ntcp = {server.address}\ncallable = yes\nchar-delay = 50ms\n")
        client = self.connect(fepd.port)
        client.send("call h\r\n")
        host = server.accept()
        client.send("abcd")
        host.expect("a")
        client.send("efg\x18")
        client.expect("on hold")
        self.assertEqual(host.read(6), b"bcdefg")


if __name__ == "__main__":
    main()
