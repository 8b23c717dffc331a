"""Terminals at work on real programs, and what happens when either goes away."""

import os
import sys

import ibm
from harness import Server, TestCase, free_port, main, wait_for

ASKER = """
import getpass, sys
while True:
    word = getpass.getpass("password ")
    print("reversed", word[::-1][:3], len(word))
    print("heard", input().upper().lower())
"""


class Teletype:
    """A full-duplex ASCII terminal with no parity."""

    KEYS = "terminal = tty\nparity = none\npace = no\n"

    def __init__(self, channel):
        self.send, self.close = channel.send, channel.close
        self.expect = lambda text: channel.expect(text).decode()


class SwitchboardTest(TestCase):
    def start(self, line, host):
        self.port = free_port()
        self.fepd = self.daemon(
            f"[line desk]\ndevice = listen:127.0.0.1:{self.port}\n{line}\n"
            f"[host box]\n{host}\n")

    def script(self, text):
        return f"exec = {sys.executable} -u {self.file(text)}"

    def selectric(self, host, keys="pace = no"):
        self.start(f"terminal = 2741\ncode = ebcd\nhost = box\n{keys}", host)
        line = self.connect(self.port)
        line.expect(ibm.C)
        line.send(ibm.D)
        return line

    def enter(self, line, text, until):
        """Types a line at a 2741, and bids for output until `until` has printed."""
        line.send((ibm.encode(text + "\n") if text else b"") + ibm.C)
        paper = ""
        while True:
            line.expect(ibm.D)
            paper += ibm.decode(line.expect(ibm.C))
            line.send(ibm.D)
            if until in paper:
                return paper
            wait_for(lambda: self.status("queued"), f"{until!r} after {paper!r}")
            line.send(ibm.C)

    def teletype(self, host, keys="host = box"):
        self.start(Teletype.KEYS + keys, host)
        return self.dial()

    def dial(self):
        return Teletype(self.connect(self.port))

    def server(self):
        server = Server(self)
        self.answer = server.accept
        return f"tcp = {server.address}"

    def status(self, key):
        return self.fepd.station("desk")[key]

    def test_a_2741_edits_a_file_in_ed(self):
        path = self.scratch() / "letter"
        path.write_text("dear sir\n")
        line = self.selectric(f"exec = /usr/bin/ed -p@ {path}")
        wait_for(lambda: self.status("queued") >= 3, "the prompt")
        self.assertEqual(self.enter(line, "", "@"), "9\n@")
        self.assertEqual(self.enter(line, "s/sir/madam/p", "@"), "dear madam\n@")
        self.assertEqual(self.enter(line, "w", "@"), "11\n@")
        self.assertEqual(self.enter(line, "q", "ended\n")[:14], "box has ended\n")
        self.assertEqual(path.read_text(), "dear madam\n")
        self.assertEqual(self.status("host"), "box")

    def test_a_2741_interrupts_yes(self):
        line = self.selectric(self.script(
            "import subprocess\ntry: subprocess.run('/usr/bin/yes')\n"
            "except KeyboardInterrupt: print('stopped')\ninput()\n"), "speed = 600")
        wait_for(lambda: self.status("queued") > 1000, "the flood")
        line.send(ibm.C)
        line.expect(ibm.encode("y\n"))
        self.assertLess(self.status("queued"), 80 * 1024)
        line.send(ibm.BREAK)
        line.expect(ibm.encode("stopped\n"))
        printed = ibm.decode(self.fepd.sent_since_break("desk"))
        self.assertLessEqual(printed.count("y"), 2, printed)

    def test_a_password_from_a_2741_is_in_no_record(self):
        line = self.selectric(self.script(ASKER))
        wait_for(lambda: self.status("queued"), "the prompt")
        self.enter(line, "", "password ")
        self.assertIn("reversed hsi 9", self.enter(line, "swordfish", "9\n"))
        self.enter(line, "haddock", "heard haddock")
        self.fepd.await_history("desk", "heard haddock")
        self.assertRegex(self.fepd.history("desk"), r"in +haddock")
        self.fepd.assert_unrecorded("swordfish", "desk", "desk")

    def test_a_remote_password_prompt_hides_keys_from_a_client(self):
        terminal = self.teletype(self.server())
        host = self.answer()
        client = self.fepd.attach("desk")
        host.send("Password: ")
        terminal.expect("Password: ")
        for key in "swordfish":
            terminal.send(key)
            host.expect(key)
        terminal.send("\r")
        host.expect("\r")
        host.send("\r\nwelcome\r\n")
        terminal.expect("welcome")
        terminal.send("haddock\r")
        self.assertNotIn(b"swordf", client.expect("haddock"))
        self.fepd.await_history("desk", "haddock")
        self.fepd.assert_unrecorded("swordf", "desk", "desk")

    def test_an_attached_client_talks_to_the_terminal_and_not_the_host(self):
        terminal = self.teletype(self.server())
        host = self.answer()
        client = self.fepd.attach("desk")
        client.send("lunch?\r\n")
        terminal.expect("lunch?")
        host.send(b"\x1b[1;31mred\x1b[0m\r\n")
        self.assertNotIn("[", terminal.expect("red\r"))
        client.expect("> red")
        terminal.send("ls\r")
        self.assertEqual(host.expect("\r"), b"ls\r")
        client.expect("< ls")

    def test_a_dying_host_gets_one_message(self):
        terminal = self.teletype(self.server())
        for _ in range(3):
            host = self.answer()
            host.send("no room\r\n")
            host.close()
        self.answer().send("ready\r\n")
        paper = terminal.expect("ready")
        self.assertEqual((paper.count("no room"), paper.count("box ")), (1, 1), paper)
        self.assertLess(paper.index("no room"), paper.index("box "))

    def test_the_next_caller_inherits_nothing(self):
        terminal = self.teletype(self.script(
            "import os\nprint('pid', os.getpid(), 'here')\ninput()\n"
            "while True: print('private')\n"), "host = box\nspeed = 9600")
        first = int(terminal.expect("here").split()[-2])
        terminal.send("\r")
        terminal.expect("private")
        terminal.close()
        wait_for(lambda: not os.path.exists(f"/proc/{first}"), "the hang-up")
        self.fepd.fepctl("send", "desk", "kept")
        paper = self.dial().expect("here")
        self.assertIn("kept", paper)
        self.assertNotIn("priv", paper)
        self.assertNotEqual(int(paper.split()[-2]), first)

    def test_logging_out_hangs_up_a_line_that_asks_for_it(self):
        self.start(Teletype.KEYS + "host = box\nhang-up = yes", "exec = /bin/echo bye")
        for _ in range(2):
            paper = self.connect(self.port).expect_end()
            self.assertEqual(paper.split(), b"bye box has ended".split())

    def test_echo_that_goes_off_unannounced_is_noticed(self):
        folder = self.scratch()
        os.mkfifo(folder / "cue")
        terminal = self.teletype(self.script(
            f"import os\nprint('ready')\nopen('{folder}/cue').read()\n"
            f"os.system('stty -echo')\nopen('{folder}/off', 'w')\n"
            "print('length', len(input()))\ninput()\n"))
        terminal.expect("ready")
        self.fepd.await_history("desk", "ready")
        (folder / "cue").write_text("")
        wait_for((folder / "off").exists, "the echo to go off")
        terminal.send("swordfish\r")
        self.fepd.await_history("desk", "length 9")
        self.fepd.assert_unrecorded("swordf", "desk", "desk")

    def test_a_secret_block_is_acknowledged_but_not_stored(self):
        self.start("terminal = 2740\nprocedure = contention\ncode = ebcd\n"
                   "checking = yes\npace = no\nhost = box", self.script(ASKER))
        line = self.connect(self.port)
        while True:
            line.expect(ibm.B)
            line.read(1)
            line.send(ibm.Y)
            if line.read(1) == ibm.C:
                break
        line.send(ibm.D + ibm.block("swordfish\n"))
        line.expect(ibm.Y)
        line.send(ibm.C)
        line.expect(ibm.encode("reversed hsi 9"))
        self.fepd.await_history("desk", "(hidden)")
        self.fepd.assert_unrecorded("swordf", "desk", "desk")

    def test_disabling_hangs_up(self):
        self.teletype(self.server())
        host = self.answer()
        self.fepd.fepctl("disable", "desk")
        host.expect_end()
        self.fepd.fepctl("enable", "desk")
        self.dial()
        self.answer()

    def test_the_escape_reaches_the_menu_and_a_call_outlasts_a_restart(self):
        terminal = self.teletype(self.server() + "\ncallable = yes",
                                 "host = menu\nescape = ///")
        terminal.send("call bax\x7f\x7fox\r")
        host = self.answer()
        for key in "///":
            terminal.send(key)
            host.expect(key)
        terminal.send("\r")
        self.assertEqual(host.read(1), b"\x15")
        wait_for(lambda: self.status("host") == "menu", "the menu")
        self.fepd.stop()
        self.fepd.start()
        terminal = self.dial()
        self.answer().send("again\r\n")
        terminal.expect("again")

    def test_bytes_pass_untouched(self):
        self.start("terminal = tty\ncode = binary\npace = no\nhost = box",
                   self.server())
        terminal, host = self.connect(self.port), self.answer()
        everything = bytes(range(256)) * 1024
        for sender, receiver in (terminal, host), (host, terminal):
            sender.send(everything)
            self.assertEqual(receiver.read(len(everything)), everything)


if __name__ == "__main__":
    main()
