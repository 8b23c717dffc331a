"""fepterm, with the test as its host. In EBCD a is 23, b 13 and c 73."""

import subprocess
import termios

from harness import BUILD, PATIENCE, Server, TestCase, built_with, main
from td820 import even_parity, message

FEPTERM = BUILD / "fepterm"
wire = bytes.fromhex


class FeptermTest(TestCase):
    def setUp(self):
        self.server = Server(self)
        self.device = self.server.address

    def start(self, *arguments, stdin=subprocess.DEVNULL):
        return self.spawn(
            FEPTERM, "--fast", "-o", "code=ebcd", *arguments, self.device, stdin=stdin,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def test_lines_of_a_file_are_typed_in_turn(self):
        with open(self.file("a\r\nb")) as lines:
            process = self.start("--linger", "0s", stdin=lines)
        host = self.server.accept()
        self.assertEqual(host.read(4), wire("34 23 6D 7C"))
        host.send(wire("34 73 7C"))
        self.assertEqual(host.read(4), wire("34 13 6D 7C"))
        self.assertEqual(self.finish(process, 0)[0], "a\ncb\n")

    def test_lines_of_a_pipe_are_typed_as_they_come(self):
        process = self.start("--linger", "0s", stdin=subprocess.PIPE)
        host = self.server.accept()
        host.expect(wire("34"))
        process.stdin.write("a\n")
        process.stdin.flush()
        self.assertEqual(host.read(3), wire("23 6D 7C"))
        self.finish(process, 0)

    def test_a_td820_script_sees_fills_prints_and_dumps(self):
        printer = self.scratch() / "printer"
        script = self.file('station 1B\nsee "Qty"\nfill "ab\\t7"\ndump\n')
        process = self.spawn(
            FEPTERM, "-f", "-t", "td820", "-a", "1A-1C", "-o", f"printer={printer}",
            "--strict", "-s", script, self.device, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True)
        host = self.server.accept()
        form = b"\x1f  \x1eQty\x1d   \x1e\x1b;\x1bW\0"
        host.send(even_parity(b"\x041Bs" + message(b"1B", form)))
        self.assertEqual(host.read(1), wire("06"))
        host.send(even_parity(b"\x041Bp\5"))
        host.expect(even_parity(message(b"1B", b"ab  7")))
        host.send(wire("06"))
        self.assertIn("▷ab◁Qty∆  7◁\n", self.finish(process, 0)[0])
        self.assertEqual(printer.read_text(), "    Qty\n")

    def test_a_rule_answers_for_ever(self):
        script = self.file('station B\non "\\n" reply "c\\&"  # echo\n')
        process = self.start("-t", "2740", "-a", "A,B", "--strict", "-s", script)
        host = self.server.accept()
        for _ in range(3):
            host.send(wire("7C 76 13 40"))
            self.assertEqual(host.read(1), wire("37"))
            host.send(wire("34 23 6D 7C 7C 23 40"))
            self.assertEqual(host.read(1), wire("01"))
            host.send(wire("7C 13 40"))
            self.assertEqual(host.read(5), wire("34 73 23 6D 7C"))
        process.terminate()
        self.assertEqual(self.finish(process, 0)[0], "B: a\nB: ca\n" * 3)

    def test_strict_fails_on_a_complaint(self):
        script = self.file("key attn\nexpect b\n")
        for options, status in ([], 0), (["--strict"], 1):
            process = self.start(*options, "-s", script)
            host = self.server.accept()
            self.assertEqual(host.read(2), wire("34 7C"))
            host.send(wire("34 23 6D 13 7C"))
            self.assertIn("carrier", self.finish(process, status)[1])

    def test_an_expect_is_not_met_by_the_operators_own_text(self):
        script = self.file("line a\nwait 10ms\nexpect a 100ms\n")
        errors = self.finish(self.start("-s", script), 1)[1]
        self.assertIn(f'{script}:3: expected "a"', errors)

    def test_a_bad_script_names_its_line(self):
        for command, cause in [
                ("expcet a", '"expect"'), ("line a b", "write it as"),
                ('type "a', "quote"), ("wait 3", "unit"), ("key bid", "attn"),
                ("station Z", '"Z"'), ("type a\\", "backslash"),
                ('on "" reply a', "some text")]:
            script = self.file(f"# first\n{command}")
            errors = self.finish(self.start("-s", script), 2)[1]
            self.assertIn(f"{script}:2: ", errors)
            self.assertIn(cause, errors)

    def test_bad_usage_names_its_cause(self):
        for arguments, cause in [
                ("-t 2742", "2741"), ("-t 2740", "needs an address"),
                ("-a A", "no address"), ("-t 2740 -a A,a", "two stations"),
                ("-o widht=3", '"width"'), ("-o width", "KEY=VALUE"),
                ("-t 2740 -a A -o B:model=2", '"B"'), ("extra", "one device")]:
            self.assertIn(cause, self.finish(self.start(*arguments.split()), 2)[1])

    def test_the_window_keeps_type_ahead_and_restores_the_terminal(self):
        if not built_with("NCURSES"):
            self.skipTest("built without ncurses")
        window = self.on_pty(
            FEPTERM, "-f", "-o", "code=ebcd", "-o", "start=locked", self.device)
        host = self.server.accept()
        window.expect("LOCKED")
        self.assertFalse(termios.tcgetattr(window.fd)[3] & termios.ECHO)
        window.send("a")
        window.expect("typed ahead")
        window.send("\x03")
        self.assertEqual(host.read(1), wire("00"))
        host.send(wire("34 73 13 73 7C"))
        self.assertEqual(host.read(2), wire("34 23"))
        window.expect("cbca")
        window.send("\x11")
        self.assertEqual(window.process.wait(PATIENCE), 0)
        self.assertTrue(termios.tcgetattr(window.fd)[3] & termios.ECHO)


if __name__ == "__main__":
    main()
