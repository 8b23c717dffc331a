"""The telnet service, from raw sockets and from real clients, to a 2741 in EBCD."""

import random
import re
import socket

from harness import TestCase, free_port, main, wait_for

OFFER = b"\xff\xfb\x01\xff\xfb\x03"
DO_ECHO = b"\xff\xfd\x01\xff\xfd\x03"
BRK, IP, AYT, EC, EL = (bytes([255, code]) for code in (243, 244, 246, 247, 248))
EOA, EOT, NL, AC = b"\x34", b"\x7c", b"\x6d", b"\x23\x73"
PASTE_LINE = b"a" * 49 + b"\n"


def as_socket(channel):
    return socket.fromfd(channel.fd, socket.AF_INET, socket.SOCK_STREAM)


class Telnet(TestCase):
    def setUp(self):
        self.line_port, self.direct_port = free_port(), free_port()
        self.fepd = self.daemon(
            "[line office]\nterminal = 2741\ncode = ebcd\npace = no\n"
            f"device = listen:127.0.0.1:{self.line_port}\n"
            f"port = 127.0.0.1:{self.direct_port}\n")

    def client(self, first=b""):
        client = self.connect(self.fepd.port)
        client.greeting = client.expect("fepd> ")
        client.send(first)
        return client

    def attached(self, first=b""):
        client = self.client(first + b"office\r\n")
        client.expect("[attached to office")
        client.expect("will wait]\r\n")
        return client

    def watcher(self):
        client = self.client("watch office\n")
        client.expect("[watching office")
        return client

    def terminal(self):
        """A 2741 whose keyboard has just been unlocked."""
        terminal = self.connect(self.line_port)
        terminal.expect(EOT)
        return terminal

    def wait_queued(self, count):
        wait_for(lambda: self.fepd.station("office")["queued"] == count,
                 f"{count} queued")

    def assert_delivered(self, *lines):
        self.wait_queued(len("\n".join(lines)) + 1)
        watcher = self.watcher()
        self.terminal().send(EOA + NL + EOT)
        for line in lines:
            watcher.expect(f"> {line}\r\n")

    def test_the_prompt_explains_itself(self):
        client = self.client()
        self.assertTrue(client.greeting.startswith(OFFER))
        self.assertRegex(client.greeting, rb"(?s)office +silent\r\n.*Ctrl-X")
        for command, reply in [
                ("HELP", b"watch NAME"), ("lsit", b'"list"'), ("ofice", b'"office"'),
                ("watch ofice", b"office"), ("attach", b"usage: attach NAME"),
                ("office now", b'"force"'), ("list", b"silent")]:
            client.send(command + "\n")
            self.assertIn(reply, client.expect("fepd> "))
        client.send("quit\n")
        self.assertEqual(client.expect_end(), b"")

    def test_typing_ahead_and_every_line_end(self):
        self.client(b"office\r\none\r\0two\rthree\nfour\r\n")
        self.assert_delivered("one", "two", "three", "four")

    def test_editing_and_echo(self):
        client = self.attached(DO_ECHO)
        client.send(b"junk" + EL + b"caz" + EC + b"t\x1b[D\r\0\x1b[As\r\0")
        self.assertEqual(client.expect("\n"), b"cat\r\n")
        client.expect("\ncats\r\n")
        self.assert_delivered("cat", "cats")

    def test_no_echo_without_agreement(self):
        for answer in b"", b"\xff\xfe\x01\xff\xfe\x03":
            client = self.client(answer + b"\n")
            self.assertEqual(client.expect("fepd> "), b"fepd> ")

    def test_a_character_split_between_reads(self):
        client = self.attached(DO_ECHO)
        client.send(b"x\xc3")
        self.assertEqual(client.read(1), b"x")
        client.send(b"\xa9")
        self.assertEqual(client.read(2), "é".encode())

    def test_input_does_not_garble_a_half_typed_line(self):
        terminal = self.terminal()
        client = self.client(DO_ECHO + b"office\rxy")
        client.expect("xy")
        terminal.send(EOA + AC + NL + EOT)
        client.expect(b"\b \b\b \bac")
        client.expect(b"\r\nxy")

    def test_a_watcher_sees_input_and_types_nothing(self):
        watcher = self.watcher()
        watcher.send("hello\n")
        watcher.expect("[only watching")
        self.wait_queued(0)
        self.terminal().send(EOA + AC + NL + EOT)
        watcher.expect("< ac\r\n")
        self.client("office\n").expect("ac\r\n")

    def test_displacement(self):
        first = self.attached()
        second = self.client("office\n")
        self.assertRegex(second.expect("fepd> "),
                         rb"(?s)attached by 127.0.0.1:.*attach office force")
        second.send("attach office force\n")
        second.expect("[attached")
        self.assertRegex(first.expect("fepd> "), rb"\[.+\]\r\nfepd> ")

    def test_the_way_back_arrives_with_a_line(self):
        client = self.attached()
        client.send("\x18\nquit\n")
        self.assertEqual(client.expect_end(), b"fepd> ")

    def test_interrupts(self):
        client = self.attached()
        for key in BRK, IP, b"\x03":
            client.send(b"four\n" + key)
            client.expect("[interrupt: 5 characters discarded]")
        self.wait_queued(0)

    def test_an_interrupt_overtakes_a_held_paste(self):
        client = self.attached()
        client.send(PASTE_LINE * 2000 + IP + b"kept\n")
        client.expect("[interrupt: 100000 characters discarded]")
        self.assert_delivered("kept")

    def test_a_held_paste_is_not_taken_for_commands(self):
        first = self.attached()
        first.send(b"quit\n" * 30000)
        wait_for(lambda: self.fepd.station("office")["queued"] >= 65536, "the paste")
        self.client("attach office force\n")
        first.expect("[the rest of what you sent was discarded]")
        first.send("list\n")
        first.expect("attached by")

    def test_attention_stops_a_long_paste(self):
        self.fepd.stop()
        self.fepd.config.write_text(self.fepd.config.read_text().replace(
            "pace = no", "speed = 600"))
        self.fepd.start()
        client = self.attached()
        client.send(PASTE_LINE * 3000)
        terminal = self.terminal()
        terminal.send(EOA + NL + EOT)
        terminal.expect(AC[:1] * 3)
        terminal.send(b"\0")
        client.expect("[the rest of what you sent was discarded]")
        self.assertEqual(self.fepd.station("office")["queued"], 0)

    def test_input_waits_in_the_session_for_a_slow_reader(self):
        client = self.attached()
        self.terminal().send(EOA + (AC * 25 + NL) * 16000 + EOT)
        wait_for(lambda: self.fepd.station("office")["unread"] > 100000, "a backlog")
        for _ in range(16000):
            client.expect(b"ac" * 25 + b"\r\n")

    def test_a_synch_is_not_text(self):
        client = self.attached()
        with as_socket(client) as raw:
            raw.send(b"a\xff", socket.MSG_OOB)
        client.send(b"\xf2c\n" + AYT)
        client.expect("[fepd is here]")
        self.assert_delivered("ac")

    def test_closing_at_once_loses_nothing(self):
        client = self.connect(self.fepd.port)
        client.send(b"office\n" + b"a" * 10000 + b"\nunfinished")
        client.close()
        self.wait_queued(10011)

    def test_a_held_client_that_leaves_frees_the_station(self):
        client = self.attached()
        client.send(PASTE_LINE * 3000)
        with as_socket(client) as raw:
            raw.shutdown(socket.SHUT_WR)
        client.expect_end()
        self.wait_queued(150000)

    def test_a_client_that_does_not_read_is_dropped(self):
        self.client("help\n" * 10000)
        self.fepd.await_log("too far behind")
        self.attached()

    def test_a_direct_port_says_nothing_of_its_own(self):
        first = self.connect(self.direct_port)
        first.send(b"gone\n\x03one\x18\ntw")
        second = self.connect(self.direct_port)
        self.assertEqual(first.expect_end(), OFFER)
        second.send("o\n")
        self.assert_delivered("one", "two")
        self.assertEqual(second.expect("\r\n"), OFFER + b"\r\n")

    def test_garbage_is_survived_and_never_shown_as_controls(self):
        noise = random.Random(1).randbytes(30000).replace(b"\xff", b"\xff\xff")
        client = self.client(DO_ECHO + noise.replace(b"\x04", b"") + b"\n\x18quit\n")
        shown = client.expect_end().decode().replace("\r\n", "")
        self.assertIsNone(re.search("[\0-\6\n-\x1f\x7f-\x9f]", shown))
        self.client(random.Random(2).randbytes(30000)).close()
        self.attached()

    def test_stopping_is_announced(self):
        client = self.attached()
        self.fepd.stop()
        self.assertIn(b"[fepd is stopping]", client.expect_end())

    def converse(self, *command, interrupt="\x03"):
        user = self.on_pty(*command, self.fepd.port)
        user.expect("fepd> ")
        user.send("office\r")
        user.expect("[attached")
        user.send("oops\r")
        self.wait_queued(5)
        user.send(interrupt)
        user.expect("5 characters discarded]")
        user.send("hellp\x7fo\r")
        self.assert_delivered("hello")
        user.send("\x18\r")
        user.expect("fepd> ")

    def test_debian_telnet(self):
        self.converse("telnet", "127.0.0.1")

    def test_busybox_telnet(self):
        self.converse("busybox", "telnet", "127.0.0.1")

    def test_plink(self):
        self.converse("plink", "-telnet", "127.0.0.1", "-P")

    def test_nc(self):
        self.converse("nc", "127.0.0.1", interrupt="\x16\x03\r")


if __name__ == "__main__":
    main()
