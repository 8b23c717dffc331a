"""The Burroughs procedures on the real daemon, in literal bytes."""

from harness import Daemon, TestCase, free_port, main
from td820 import ACK, ENQ, HI, POLL, Terminal

EOT = b"\x84"  # with its parity
HI_0 = bytes.fromhex("81 B1 41 30 82 48 C9 03 C0")
HO_1 = bytes.fromhex("81 B1 41 B1 82 48 CF 03 47")

STATIONS = """
[station teller]
line = counter
address = 1A
[group tellers]
line = counter
address = T
"""


class Procedures(TestCase):
    def config(self, keys):
        self.port = free_port()
        return (f"[line counter]\nterminal = td820\ntimeout = 1m\n"
                f"device = listen:127.0.0.1:{self.port}\n{keys}")

    def start(self, keys):
        self.fepd = self.daemon(self.config(keys))
        return self.connect(self.port)

    def exchange(self, line, said, answer):
        line.send(said)
        self.assertEqual(line.read(len(answer)).hex(" "), answer.hex(" "))

    def test_a_repeat_is_dropped_across_a_crash(self):
        line = self.start(STATIONS)
        self.exchange(line, b"", POLL)
        self.exchange(line, HI_0, ACK)
        self.fepd.kill()
        self.fepd.start()
        line = self.connect(self.port)
        self.exchange(line, b"", POLL)
        self.exchange(line, HI_0, ACK)
        self.exchange(line, EOT, POLL)
        self.exchange(line, HO_1, ACK)
        self.assertEqual(self.fepd.attach("teller").expect("HO\r\n").count(b"HI"), 1)
        self.assertIn("<EOT>1A<POL><ENQ>", self.fepd.trace("counter"))

    def test_a_terminal_that_drops_repeats_loses_nothing_to_a_crash(self):
        line = self.start("transmission-numbers = yes\naddress = 1A\n")
        last = None
        for word in "one", "two", "three":
            terminal, shown = Terminal(line), b""
            self.fepd.fepctl("send", "counter", word)
            while word.encode() not in shown:
                terminal.send(ACK if shown else b"")
                text = terminal.await_message()
                shown = b" " + (text if terminal.number != last else b"")
                last = terminal.number
            self.fepd.kill()  # the terminal has it, and fepd does not know
            self.fepd.start()
            line = self.connect(self.port)

    def test_a_group_and_the_whole_line_are_reached(self):
        line = self.start(STATIONS)
        for name, call in ("tellers", "84 B1 41 D4"), ("counter", "84 B1 41 74"):
            self.exchange(line, b"", POLL)
            self.fepd.fepctl("send", name, "HI")
            self.exchange(line, EOT, bytes.fromhex(call + " 81 B1 41 82"))
            self.assertIn(b"\x48\xc9", line.expect(b"\x03"))
            line.read(1)
            line.send(ACK)
            self.fepd.await_history(name, "HI")

    def test_synchronous_framing(self):
        syn = b"\x16" * 4
        line = self.start("synchronous = yes\naddress = 1A\n")
        self.exchange(line, b"", syn + bytes.fromhex("04 31 C1 70 85"))
        message = bytes.fromhex("01 31 C1 02 C8 49 83 70")
        self.exchange(line, syn + message, syn + b"\x86")
        self.fepd.attach("counter").expect("HI\r\n")

    def test_the_2260_look_alike(self):
        line = self.start("procedure = 2260\nacknowledge = stx-eot\naddress = 1A\n")
        poll = bytes.fromhex("82 84 84 84 B1 41 A0")
        self.exchange(line, b"", EOT * 3 + poll)
        self.exchange(line, bytes.fromhex("82 41 48 C9 03 C3"), b"\x82" + EOT + poll)
        self.fepd.fepctl("send", "counter", "HO")
        self.exchange(line, EOT, bytes.fromhex("84 84 84 B1 41 C0"))
        self.exchange(line, ACK, b"\x82")
        self.assertIn(b"\x48\xcf", line.expect(b"\x03"))
        self.fepd.attach("counter").expect("HI\r\n")
        trace = self.fepd.trace("counter")
        self.assertIn("<EOT><EOT><EOT>1A<SEL>", trace)

    def test_dle_eot_ends_a_call(self):
        line = self.start("procedure = switched\naddress = 1A\n")
        self.exchange(line, ENQ, ACK)
        self.exchange(line, HI, ACK)
        line.send(b"\x90\x84")
        line.expect_end()
        self.exchange(self.connect(self.port), ENQ, ACK)

    def test_mistakes_are_named(self):
        for keys, cause in (
                ("address = 1", "two characters"),
                ("procedure = dedicated\naddress = 123", "two characters"),
                ("address = 1A\ngroup-poll = 1A", "a station's own address"),
                ("address = 1A\ngroup-select = p", "from space to"),
                ("address = 1A\nanswered-by = 1B", "no station of the line"),
                ("address = 1A\ncontention = yes\npoll-pause = 1s", "no rounds"),
                ("procedure = 2260\naddress = 1z", "from space to"),
                ("procedure = 2260\naddress = 1A\ncontention = yes", "does not apply"),
                ("procedure = dedicated\nfast-select = yes", "does not apply")):
            self.assertIn(cause, Daemon(self, self.config(keys)).mistakes())


if __name__ == "__main__":
    main()
