"""More callers than the daemon has descriptors for."""

import os
import resource

from harness import Daemon, TestCase, free_port, main, wait_for

LIMIT = 40


class Descriptors(TestCase):
    def setUp(self):
        self.line_port = free_port()
        self.pty = self.scratch() / "spare"
        self.fepd = Daemon(
            self, f"[line desk]\nterminal = tty\npace = no\nparity = none\n"
            f"device = listen:127.0.0.1:{self.line_port}\n"
            f"[line spare]\nterminal = tty\ndevice = pty:{self.pty}\n"
            f"[host echo]\nexec = /bin/cat\ncallable = yes\n")
        self.fepd.start(preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_NOFILE, (LIMIT, LIMIT)))
        self.fepd.fepctl("disable", "spare")
        self.crowd = [self.connect(self.fepd.port) for _ in range(2 * LIMIT)]
        self.assertEqual(self.crowd[-1].expect_end(), b"")

    def test_the_operator_the_store_and_the_lines_go_on(self):
        self.fepd.fepctl("send", "desk", "STORED")
        self.connect(self.line_port).expect("STORED")
        self.fepd.fepctl("enable", "spare")
        wait_for(self.pty.exists, "the link")
        self.channel(os.open(self.pty, os.O_RDWR | os.O_NOCTTY))
        self.fepd.await_line("spare")
        self.assertEqual(self.fepd.log().count("descriptors are running out"), 1)

    def test_those_inside_cannot_spend_the_reserve(self):
        self.crowd[0].send("call echo\r\n")
        self.crowd[0].expect("short of descriptors")
        self.crowd[0].expect("fepd> ")

    def test_callers_are_taken_again_afterwards(self):
        for caller in self.crowd:
            caller.close()

        def is_greeted():
            caller = self.connect(self.fepd.port)
            return caller.fill(1)
        wait_for(is_greeted, "room")


if __name__ == "__main__":
    main()
