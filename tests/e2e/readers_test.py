"""Nobody stalls anybody else, and nothing is cut short or left behind in silence."""

import socket
import threading

from bridge_test import BINARY, OFFERS, Line
from harness import main, wait_for

BRIDGE = "code = binary\ntranscript = no"


def pour(channel, data):
    """Sends from a thread, since the far end may stop reading."""
    def send():
        try:
            channel.send(data)
        except (OSError, TypeError):
            pass  # the test has ended
    threading.Thread(target=send, daemon=True).start()


class Binary(Line):
    def test_a_client_that_refuses_binary_gets_cr_nul(self):
        self.start(BRIDGE)
        far = self.plug_in()
        for answer, wanted in [(b"\xff\xfe\x00", b"a\r\0b\r\n\r\0\0\r\0"),
                               (b"\xff\xfd\x00", b"a\rb\r\n\r\0\r"),
                               (b"", b"a\rb\r\n\r\0\r")]:
            client = self.connect(self.port)
            client.expect(OFFERS + BINARY)
            client.send(answer + b"!")
            far.expect("!")
            far.send(b"a\rb\r\n\r\0\r")
            self.assertEqual(client.read(len(wanted)), wanted)


class Watchers(Line):
    def pour_past(self, far, watcher, mebibytes):
        """In steps, since a watcher that falls far behind is dropped."""
        sent = b""
        for step in range(16 * mebibytes):
            piece = b"x" * 65527 + b"step %03d\n" % step
            far.send(piece)
            watcher.expect(piece[-9:-1])
            sent += piece
        return sent

    def test_a_stalled_client_neither_freezes_one_nor_loses_by_it(self):
        self.start(BRIDGE)
        far, watcher, client = self.plug_in(), self.watch(), self.connect(self.port)
        client.expect(BINARY)
        sent = self.pour_past(far, watcher, 3)
        self.assertIn("only watchers are reading", self.fepd.fepctl("status").stdout)
        self.assertTrue(client.read(len(sent)) == sent)
        wait_for(lambda: self.fepd.station("t")["input_waiting"] is None, "no note")

    def test_one_goes_on_when_nobody_is_attached(self):
        self.start(BRIDGE)
        self.pour_past(self.plug_in(), self.watch(), 9)
        station = self.fepd.station("t")
        self.assertIn("only watchers get the rest", station["input_waiting"])
        self.assertLess(station["unread"], (8 << 20) + (1 << 17))
        self.fepd.stop()
        self.assertRegex(self.fepd.log(), r"t: \d+ bytes of unread input are lost")

    def test_one_that_comes_late_ends_the_hold(self):
        self.start(BRIDGE)
        pour(self.plug_in(), b"x" * ((1 << 20) + (1 << 17)) + b"the end\n")
        wait_for(lambda: "held back" in self.fepd.fepctl("status").stdout, "the hold")
        self.watch().expect("the end")


class Strays(Line):
    def stray(self):
        socket.create_connection(("127.0.0.1", self.port)).close()
        for opening in (b"GET / HTTP/1.1\r\n\r\n", b"SSH-2.0-OpenSSH_9.2\r\n",
                        b"\x16\x03\x01\x02\x00\x01\x00"):
            caller = self.connect(self.port)
            caller.send(opening)
            self.assertEqual(caller.expect_end(), b"")

    def test_they_take_no_input_and_displace_nobody(self):
        for keys in "echo = no", BRIDGE:
            self.start(keys)
            far = self.plug_in()
            far.send("ONE")
            wait_for(lambda: self.fepd.station("t")["unread"] == 3, "the input")
            self.stray()
            user = self.connect(self.port)
            user.expect("ONE")
            self.stray()
            far.send("TWO")
            user.expect("TWO")
            self.assertEqual(self.fepd.log().count("attached to t"), 1)


class LongMessages(Line):
    def test_a_restart_goes_on_from_where_printing_had_got_to(self):
        self.start("code = binary")
        text = "".join(f"{number:09}\n" for number in range(400_000))
        self.fepd.fepctl("send", "t", "-", stdin=text)
        self.fepd.stop()
        self.fepd.config.write_text(self.fepd.config.read_text().replace(
            "pace = no", "pace = yes\nspeed = 9600"))
        self.fepd.start()
        far = self.plug_in()
        printed = far.read(50)
        self.fepd.stop()
        printed += far.expect_end()
        self.fepd.start()
        self.assertEqual(self.fepd.station("t")["queued"], len(text) - len(printed))
        printed += self.plug_in().read(20)
        self.assertEqual(printed.decode(), text[:len(printed)])

        self.fepd.fepctl("purge", "t")
        with self.fepd.open_database() as database:
            self.assertEqual(database.execute(
                "SELECT key FROM state WHERE key LIKE 'confirmed%'").fetchall(), [])

    def test_requests_are_answered_in_order_around_a_long_one(self):
        self.start("")
        control = socket.socket(socket.AF_UNIX)
        control.connect(str(self.fepd.control))
        control = self.channel(control.detach())
        control.send("".join('{"command":"send","station":"t","text":"%s"}\n' % text
                             for text in ("a", "é" * 99_999, "ccc")))
        for count in 1, 99_999, 3:
            self.assertIn(b'"stored":%d}' % count, control.expect("\n"))


class SayingSo(Line):
    def test_a_stop_that_cuts_a_job_short(self):
        self.start("")
        pour(self.connect(self.port), b"a long job\n" * 500_000)
        wait_for(lambda: self.fepd.station("t")["queued"] >= 1 << 16, "a full queue")
        self.fepd.stop()
        self.assertRegex(self.fepd.log(), "job for t .* cut short: fepd is stopping")

    def test_a_whole_job_is_not_said_to_be_cut_short(self):
        self.start("")
        client = socket.create_connection(("127.0.0.1", self.port))
        self.enterContext(client).sendall(b"a short job\n")
        client.shutdown(socket.SHUT_WR)
        wait_for(lambda: self.fepd.station("t")["queued"] == 12, "the job")
        self.fepd.stop()
        self.assertNotIn("cut short", self.fepd.log())

    def test_a_rename_that_leaves_queues_behind(self):
        self.start("")
        self.fepd.fepctl("send", "t", "hello")
        config = self.fepd.config.read_text()
        words = "station t is no longer configured, and has left behind 6 bytes"
        self.fepd.config.write_text(config.replace("[line t]", "[line u]"))
        self.assertIn(words, self.fepd.fepctl("reload").stdout)
        self.fepd.await_log(words)
        self.fepd.stop()
        self.assertIn(words, self.fepd.start().log())
        self.fepd.config.write_text(config.replace("[line t]", "[line T]"))
        self.assertEqual(self.fepd.json("reload")["left_behind"], [])


if __name__ == "__main__":
    main()
