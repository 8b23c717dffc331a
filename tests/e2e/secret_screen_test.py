"""A password typed at a display stays secret, even if its host dies at the prompt."""

import subprocess

from harness import BUILD, Server, TestCase, free_port, main

PROMPT = "Open, says who?"


class Display:
    def start(self, script):
        self.server, device = Server(self), f"127.0.0.1:{free_port()}"
        self.fepd = self.daemon(
            f"[line l]\nterminal = {self.TERMINAL}\ndevice = listen:{device}\n"
            "pace = no\npoll-pause = 100ms\n"  # or polls would soon fill the trace
            f"[station desk]\nline = l\naddress = {self.ADDRESS}\nhost = box\n"
            f"[host box]\ntcp = {self.server.address}\npassword-prompt = says who\n")
        self.watcher = self.fepd.attach("desk")
        self.fepterm = self.spawn(
            BUILD / "fepterm", "-t", self.TERMINAL, "-a", self.ADDRESS, "--fast",
            "--linger", "0s", "-s", self.file(f'see "{PROMPT}"\n{script}'), device,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.host = self.server.accept()
        self.host.send(PROMPT + " ")
        self.fepd.await_history("desk", PROMPT)

    def assert_kept(self):
        screens, _ = self.finish(self.fepterm)
        self.assertIn(b"FINE", screens)
        self.assertEqual(screens.count(b"SWORD"), self.ON_PAPER, screens)
        self.assertNotIn(b"SWORD", self.watcher.expect("HADDOCK"))
        self.fepd.await_history("desk", "HADDOCK")
        for secret in "SWORD", "SWORD".encode("cp037"):
            self.fepd.assert_unrecorded(secret, "desk", "l")

    def test_the_host_takes_it(self):
        self.start(f"{self.ENTER}see READY\ndump\nline HADDOCK\nsee FINE\ndump\n")
        self.host.expect("SWORDFISH")
        self.host.send("\r\nREADY\r\n")
        self.host.expect("HADDOCK")
        self.host.send("FINE\r\n")
        self.assert_kept()

    def test_the_host_dies(self):
        self.start(f'see login:\n{self.ENTER}see "not sent"\ndump\n'
                   'line HADDOCK\nsee FINE\ndump\n')
        self.host.close()
        self.host = self.server.accept()
        self.host.send("login: ")
        self.assertEqual(self.host.expect("HADDOCK"), b"HADDOCK")
        self.host.send("FINE\r\n")
        self.assert_kept()


class Ibm3270(Display, TestCase):
    TERMINAL, ADDRESS = "3270", "0:0"
    ENTER = "type SWORDFISH\nwait 200ms\ndump\nkey ENTER\n"
    ON_PAPER = 0


class Td820(Display, TestCase):
    TERMINAL, ADDRESS = "td820", "1A"
    ENTER = "type SWORDFISH\nwait 200ms\ndump\nkey XMT\n"
    ON_PAPER = 1  # fepterm prints all that a TD820 transmits, beside the dumps


if __name__ == "__main__":
    main()
