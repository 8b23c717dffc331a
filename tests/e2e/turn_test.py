"""A 2741's keyboard, with real programs for hosts."""

import sys
import time

from harness import Server, TestCase, free_port, main, wait_for
from ibm import BREAK, C, D, decode, encode, take_turn

WAITS = {
    "read": "os.read(0, 9)",
    "tty": "os.read(os.open('/dev/tty', os.O_RDONLY), 9)",
    "select": "select.select([0], [], [])",
    "poll": "p = select.poll(); p.register(0, select.POLLIN); p.poll()",
    "epoll": "p = select.epoll(); p.register(0, select.EPOLLIN); p.poll()",
    "thread": "threading.Thread(target=input).start()",
}


class Turn(TestCase):
    def start(self, host, delay="1h"):
        """With an hour's delay, only a program that is seen reading unlocks it."""
        port = free_port()
        self.fepd = self.daemon(
            "[line a]\nterminal = 2741\ncode = ebcd\npace = no\ntimeout = 10m\n"
            f"unlock-delay = {delay}\nlock-limit = 1h\nhost = h\n"
            f"device = listen:127.0.0.1:{port}\n[host h]\n{host}\n")
        terminal = self.connect(port)
        terminal.expect(C)
        return terminal

    def shell(self, script, delay="1h"):
        return self.start(f"exec = /bin/sh {self.file(script)}", delay)

    def await_greeting(self):
        wait_for(lambda: self.fepd.station("a")["queued"] > 0, "the greeting")

    def test_each_way_of_reading_unlocks(self):
        for name, wait in WAITS.items():
            with self.subTest(name):
                program = self.file(f"import os, select, threading\n{wait}\n")
                terminal = self.shell(f"read x; {sys.executable} {program} | cat")
                self.assertEqual(take_turn(terminal, encode("go\n")), "")

    def test_a_working_pipeline_keeps_it_locked(self):
        terminal = self.shell("read x; sleep 0.4 | cat; echo finished; read x", "50ms")
        self.assertIn("finished\n", take_turn(terminal, encode("go\n")))

    def test_attn_interrupts_a_working_program(self):
        terminal = self.shell("trap 'echo stopped' INT; read x\n"
                              "sh -c 'echo begun; exec sleep 999'; read x")
        terminal.send(D + encode("go\n") + C)
        terminal.expect(encode("begun\n"))
        terminal.send(BREAK)
        self.assertIn("stopped\n", decode(terminal.expect(C)))

    def test_the_return_that_fetches_a_greeting_does_not_answer_it(self):
        terminal = self.shell("echo name; read x; echo hello $x; read x")
        self.await_greeting()
        self.assertEqual(take_turn(terminal, encode("\n")), "name\n")
        self.assertEqual(take_turn(terminal, encode("pat\n")), "hello pat\n")

    def test_a_network_host_is_judged_by_its_prompt(self):
        server = Server(self)
        terminal = self.start(f"tcp = 127.0.0.1:{server.port}", "50ms")
        host = server.accept()
        host.send("-")
        self.await_greeting()
        self.assertEqual(take_turn(terminal, encode("\n")), "-")
        terminal.send(D + encode("go\n") + C)
        self.assertEqual(host.read(2), b"go")
        time.sleep(0.3)
        host.send("done\r\n-")
        self.assertEqual(decode(terminal.expect(C)), "done\n-")


if __name__ == "__main__":
    main()
