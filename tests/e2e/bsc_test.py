"""Bisync on the real daemon, in literal bytes and both framings."""

from harness import TestCase, free_port, main

EOT, ACK0, ACK1 = "37", "10 70", "10 61"
GENERAL_POLL, SELECT = "40 40 7F 7F 2D", "60 60 40 40 2D"
HI, HI_CHECK = "02 40 40 C8 C9 03", "83 A0"
UNAVAILABLE = "01 6C D9 02 40 40 40 50 03 26 88"


class Bisync(TestCase):
    def start(self, terminal, framing):
        port = free_port()
        self.fepd = self.daemon(
            f"[line desk]\nterminal = {terminal}\nprocedure = bsc\ncode = ebcdic\n"
            f"address = 0:0\ngeneral-poll = yes\nframing = {framing}\ntimeout = 1m\n"
            f"device = listen:127.0.0.1:{port}\n")
        self.line = self.connect(port)
        self.form = "{}" if framing == "bare" else "32 32 {} FF"

    def say(self, content):
        self.line.send(bytes.fromhex(self.form.format(content)))

    def hear(self, *contents):
        for content in contents:
            expected = bytes.fromhex(self.form.format(content))
            self.assertEqual(self.line.read(len(expected)).hex(" "), expected.hex(" "))

    def poll_and_select(self, framing):
        self.start("td820", framing)
        self.hear(EOT, GENERAL_POLL)
        self.say(HI if framing == "bare" else f"{HI} {HI_CHECK}")
        self.hear(ACK1)
        self.fepd.attach("desk").expect("HI\r\n")
        self.fepd.fepctl("send", "desk", "OK")
        self.say(EOT)
        self.hear(EOT, SELECT)
        self.say(ACK0)
        self.line.expect(b"\xd6\xd2")
        self.say(ACK1)
        self.fepd.await_history("desk", "OK")
        self.assertIn("<STX>  HI<ETX>", self.fepd.trace("desk"))

    def test_syn_framing(self):
        self.poll_and_select("syn")

    def test_bare_framing(self):
        self.poll_and_select("bare")

    def test_a_3270_sends_a_bad_block_and_then_its_status(self):
        self.start("3270", "syn")
        self.hear(EOT, GENERAL_POLL)
        self.say(UNAVAILABLE[:-2] + "00")
        self.hear("3D")
        self.say(UNAVAILABLE)
        self.hear(ACK1)
        self.assertIn("<BAD BCC 00>", self.fepd.trace("desk"))
        self.assertIn("silent", self.fepd.fepctl("status").stdout)

    def test_a_form_needs_delimiters_that_are_not_itb(self):
        self.start("td820", "syn")
        form = self.file("Name [name      ]\n")
        refusal = self.fepd.fepctl("form", "desk", form, status=1)
        self.assertIn("form-delimiters", refusal.stderr)


if __name__ == "__main__":
    main()
