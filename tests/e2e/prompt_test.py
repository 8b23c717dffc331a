"""The menu's commands at the telnet prompt, calls on hold, and fepctl as a client."""

import signal
import subprocess
import termios

from harness import BUILD, TestCase, free_port, main, wait_for

HOSTS = """
[host shell]
exec = sh
environment = PS1=ready:
callable = yes

[host keys]
exec = sh -c 'stty raw -echo; echo go; head -c 3 | od -An -tx1'
callable = yes
"""


class Prompt(TestCase):
    def start(self, users=""):
        port, folder = free_port(), self.scratch()
        line = "terminal = tty\nparity = none\npace = no\ndevice ="
        self.fepd = self.daemon(
            f"[line desk]\n{line} listen:127.0.0.1:{port}\n"
            f"[line depot]\n{line} pty:{folder}/depot\n"
            f"[line back]\n{line} pty:{folder}/back\n{HOSTS}{users}")
        self.terminal = self.connect(port)
        self.fepd.await_line("desk")

    def start_with_ann(self):
        hashed = subprocess.run([BUILD / "fepctl", "password"], input="secret\n",
                                capture_output=True, text=True).stdout
        self.start(f"[user ann]\npassword = {hashed}attach = desk\nwatch = back\n")

    def client(self, login=""):
        client = self.connect(self.fepd.port)
        client.send(login)
        client.expect("fepd> ")
        return client

    def check(self, client, *dialogue):
        for typed, answer in dialogue:
            client.send(typed + "\r\n")
            client.expect(answer)

    def fepctl_on_pty(self, *arguments):
        return self.on_pty(BUILD / "fepctl", "-s", self.fepd.control, *arguments)

    def test_it_takes_what_the_menu_takes(self):
        self.start()
        self.check(
            self.client(), ("WHO", "desk   up"), ("w", "watch or who?"),
            ("de", "desk or depot?"), ("ho", "Hosts to call: shell, keys"),
            ("se des 10  30", "[stored for desk]"), ("hang", "no call"),
            ("back", "[attached to back"), ("\x18\r\nshell", "ready:"),
            ("\x18\r\nbye", "[hung up]"), ("logon shell", "ready:"))
        self.terminal.expect(": 10  30")

    def test_rights_bound_the_new_commands(self):
        self.start_with_ann()
        self.check(
            self.client("ann\r\nsecret\r\n"), ("send de hi", "[stored for desk]"),
            ("send back hi", "you may not send"), ("send depot hi", "no station"),
            ("shell", "no command"), ("call sh", "no callable host"),
            ("login", "no host is callable"))

    def test_a_call_waits_and_can_be_sent_the_key(self):
        self.start()
        client = self.client()
        self.check(client, ("shell", "ready:"), ("x=42", "ready:"),
                   ("\x18\r\nbac", "ready:"), ("echo $x.", "42."),
                   ("\x18\r\nescape ^c", "needed for typing"),
                   ("escape ctrl-a", "Ctrl-A returns"), ("keys", "go\n"))
        client.send("\x18\x01\x01z")
        client.expect("18 01 7a")

    def test_a_screen_is_left_and_restored(self):
        self.start()
        user = self.fepctl_on_pty("attach")
        user.expect("fepd> ")
        user.send("shell\r")
        user.expect("ready:")
        user.send("printf '\\033[?1049h%s' $TERM; read x\r")
        user.expect("\x1b[?1049hxterm")
        user.send("\x18")
        self.assertIn(b"\x1b[?1049l", user.expect("fepd> "))
        user.send("bac\r")
        user.expect("\x1b[?1049h\x1b[H\x1b[2Jxterm")
        user.process.terminate()
        user.expect("\x1b[?1049l")

    def test_fepctl_is_confined_and_leaves_the_tty_as_it_was(self):
        self.start_with_ann()
        usual = termios.tcgetattr(self.on_pty("true").fd)
        for command, key in ("attach", "\x01"), ("watch", "\x03"), ("attach", None):
            user = self.fepctl_on_pty(command, "desk", "-e", "^A")
            user.expect("Ctrl-A leaves]")
            self.assertNotEqual(termios.tcgetattr(user.fd), usual)
            self.terminal.send("12\r")
            user.expect("12")
            if key:
                user.send(key + "attach depot\r")
            else:
                user.process.send_signal(signal.SIGHUP)
            self.assertNotIn(b"fepd>", user.expect_end())
            self.finish(user.process)
            self.assertEqual(termios.tcgetattr(user.fd), usual)
            wait_for(lambda: not self.fepd.json("who")["clients"], "it to leave")
        audit = self.fepd.fepctl("audit").stdout
        self.assertRegex(audit, r"(?s)\d\) +attach +desk.*\d\) +watch +desk")
        self.assertNotIn("depot", audit)
        self.fepctl_on_pty("attach").expect("login: ")

    def test_fepctl_takes_a_pipe_and_displaces_only_by_force(self):
        self.start()
        self.check(self.client(), ("desk", "[attached"))
        refusal = self.fepd.fepctl("attach", "desk", status=1, stdin="1\n").stderr
        self.assertIn("--force displaces", refusal)
        self.fepd.fepctl("attach", "desk", "--force", stdin="2\n3")
        self.assertEqual(self.terminal.expect("3").split(), [b"2", b"3"])


if __name__ == "__main__":
    main()
