"""A password stays secret, whatever happens to the host, the line or the daemon."""

import sys

from harness import Server, TestCase, free_port, main, wait_for

NOTICE = "may have been a password"
IMPATIENT = """
import getpass, signal
signal.signal(signal.SIGALRM, lambda *_: 1 / 0)
signal.setitimer(signal.ITIMER_REAL, 0.8)
try:
    getpass.getpass("Key? ")
except ZeroDivisionError:
    while True:
        print("ran", input("\\n$ "))
"""


class SecretTest(TestCase):
    def configuration(self, host, keys="host = box"):
        return (f"[line desk]\ndevice = listen:127.0.0.1:{self.port}\nterminal = tty\n"
                f"parity = none\npace = no\n{keys}\n[host box]\n{host}\n")

    def start(self, host):
        self.port = free_port()
        self.fepd = self.daemon(self.configuration(host))
        self.dial()

    def dial(self):
        self.terminal = self.connect(self.port)

    def start_remote(self, keys=""):
        self.server = Server(self)
        self.start(f"tcp = {self.server.address}\n{keys}")
        self.host = self.server.accept()

    def say(self, text):
        self.host.send(text)
        self.terminal.expect(text.strip())

    def ask(self):
        self.start_remote()
        self.say("ENTER CURRENT PASSWORD FOR HERC01-\r\n")

    def assert_kept(self):
        self.fepd.await_history("desk", "haddock")
        self.fepd.assert_unrecorded("fish", "desk", "desk")

    def assert_next_host_is_spared(self):
        self.host = self.server.accept()
        self.say("login: ")
        self.terminal.send("swordfish\r")
        self.terminal.expect(NOTICE)
        self.terminal.send("haddock\r")
        self.assertEqual(self.host.expect("haddock"), b"haddock")
        self.assert_kept()

    def test_the_host_ends(self):
        self.ask()
        self.host.close()
        self.assert_next_host_is_spared()

    def test_the_line_drops(self):
        self.ask()
        self.terminal.close()
        self.host.expect_end()
        self.dial()
        self.assert_next_host_is_spared()

    def test_the_daemon_is_killed(self):
        self.ask()
        self.fepd.await_history("desk", "HERC01")
        self.fepd.kill()
        self.fepd.start()
        self.dial()
        self.assert_next_host_is_spared()

    def test_a_reload_leaves_only_a_client(self):
        self.ask()
        client = self.fepd.attach("desk")
        self.fepd.configure(self.configuration(f"tcp = {self.server.address}", ""))
        self.fepd.fepctl("reload")
        self.terminal.send("swordfish\rhaddock\r")
        self.assertNotIn(b"fish", client.expect("haddock"))
        self.assert_kept()

    def test_the_prompt_times_out_into_a_shell(self):
        self.start(f"exec = {sys.executable} -u {self.file(IMPATIENT)}")
        self.terminal.expect("$ ")
        self.terminal.send("swordfish\rhaddock\r")
        self.terminal.expect("ran haddock")
        self.assert_kept()

    def test_a_configured_prompt_hides_even_the_echo(self):
        self.start_remote("password-prompt = ^Who\npassword-prompt = ^Magic!$")
        self.say("Magic! ")
        self.terminal.send("swordfish\r")
        self.host.expect("swordfish\r")
        self.host.send("swordfish\r\nhaddock\r\n")
        self.assert_kept()

    def type(self, keys, echoed):
        for key in keys:
            self.terminal.send(key)
            self.host.expect(key)
            if echoed or key == "\r":
                self.host.send(key.replace("\r", "\r\n"))
                self.terminal.expect(key)

    def test_keys_that_are_no_longer_echoed_are_secret(self):
        self.start_remote()
        client = self.fepd.attach("desk")
        self.type("grep password file\r", True)
        self.type("login ada ", True)
        self.type("swordfish\r", False)
        self.type("haddock\r", True)
        self.assertNotIn(b"fish", client.expect("haddock"))
        self.assert_kept()
        wait_for(lambda: "(hidden)" in self.fepd.history("desk"), "the mark")
        self.assertRegex(self.fepd.history("desk"), r"in +grep password file")
        self.assertRegex(self.fepd.history("desk"), r"in +login ada \(hidden\)")


if __name__ == "__main__":
    main()
