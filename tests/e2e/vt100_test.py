"""model = vt100: as literal bytes, and with real programs on fepterm's screen."""

import shutil
import subprocess
import unittest

from harness import BUILD, TestCase, free_port, main

SHELL = "host = h\n[host h]\nexec = /usr/bin/env PS1=ready: /bin/sh\n"


class Vt100(TestCase):
    def start(self, keys):
        self.port = free_port()
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\nmodel = vt100\npace = no\n"
            f"device = listen:127.0.0.1:{self.port}\n{keys}")

    def line(self, keys):
        self.start(keys)
        return self.connect(self.port)

    def play(self, script):
        self.start(SHELL)
        self.finish(self.spawn(
            BUILD / "fepterm", "-f", "-t", "vt100", "--strict", "-s",
            self.file('see "ready:"\n' + script), f"connect:127.0.0.1:{self.port}",
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))

    def test_a_hosts_sequences_arrive_and_are_not_recorded(self):
        terminal = self.line(SHELL)
        terminal.expect("ready:")
        terminal.send(b"echo $TERM; stty size\r")
        terminal.expect("vt100\r\n24 80\r\nready:")
        terminal.send(rb"printf 'a\33[7mb\33]0;title\7\33(0\23\303\251\n'" + b"\r")
        terminal.expect(b"a\x1b[7mb\x1b(0e\r\n")
        self.fepd.await_history("t", "abé")

    def test_a_message_neither_begins_a_sequence_nor_ends_one(self):
        terminal = self.line(SHELL)
        terminal.expect("ready:")
        terminal.send(rb"printf '\101\16\33['; read x" + b"\r")
        terminal.expect(b"A\x0e")
        self.fepd.fepctl("send", "t", "2J\x1b[H\x9bH")
        self.assertEqual(terminal.read(8), b"\x0f2J[HH\r\n")

    def test_keys_reach_the_host_as_they_are(self):
        terminal = self.line(SHELL)
        terminal.expect("ready:")
        terminal.send(b"stty raw; echo g''o; head -c 7 | od -An -tx1\r")
        terminal.expect("go")
        terminal.send(b"\x1bOA\x1b\x7f\x03\r")
        terminal.expect("1b 4f 41 1b 7f 03 0d")

    def test_a_shell_on_a_binary_line_has_a_sane_tty(self):
        terminal = self.line("code = binary\n" + SHELL)
        terminal.expect("ready:")
        terminal.send(b"echo $TERMM\x7f\r")
        terminal.expect("\r\nvt100\r\nready:")

    @unittest.skipUnless(shutil.which("vi"), "needs vi")
    def test_vi_edits_a_file(self):
        file = self.file("one\ntwo\n")
        self.play(f'type "vi {file}\\n"\nsee "~"\nkey down\ntype "A more"\n'
                  'see "two more"\nkey escape\ntype ":wq\\n"\nsee "ready:"\n')
        with open(file) as edited:
            self.assertEqual(edited.read(), "one\ntwo more\n")

    @unittest.skipUnless(shutil.which("less"), "needs less")
    def test_less_scrolls_by_an_arrow(self):
        self.play('type "seq 701 799 | less\\n"\nsee "723"\nkey down\nsee "724"\n')


if __name__ == "__main__":
    main()
