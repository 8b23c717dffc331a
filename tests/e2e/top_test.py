"""fepctl top, in frames and on a terminal."""

import json
import subprocess
import termios

from harness import BUILD, PATIENCE, TestCase, free_port, main
from td820 import NOTHING, POLL


class Top(TestCase):
    def setUp(self):
        self.port, folder = free_port(), self.scratch()
        self.fepd = self.daemon(
            f"[line counter]\nterminal = td820\ntimeout = 1m\n"
            f"device = listen:127.0.0.1:{self.port}\n"
            f"[station teller]\nline = counter\naddress = 1A\n" + "".join(
                f"[line t{n}]\nterminal = tty\ndevice = pty:{folder}/{n}\n"
                for n in range(20)))
        self.command = [BUILD / "fepctl", "-s", self.fepd.control, "top"]

    def test_frames(self):
        line = self.connect(self.port)
        for _ in range(3):
            line.expect(POLL)
            line.send(NOTHING)
        line.expect(POLL)
        self.fepd.fepctl("send", "t3", "hello")
        text = self.fepd.fepctl("top", "-n", "2", "-i", "1ms").stdout
        self.assertEqual(text.count("lines up: 1/21  store: ok"), 2)
        self.assertRegex(text, r"counter +up +1/1 +[\d.]+m?s +0 +0 +0 +0 +0 ")
        self.assertRegex(text, r"t3 +t3 +silent +6 ")
        self.assertNotIn("\033", text)
        self.assertRegex(self.fepd.fepctl("status", "counter").stdout,
                         r"Line counter has sent 4 polls; a round takes \d+ ms")

    def test_rates(self):
        top = self.spawn(*self.command, "counter", "--json", "-i", "50ms",
                         stdout=subprocess.PIPE)
        frames = (json.loads(text)["lines"][0] for text in top.stdout)
        self.assertEqual(next(frames)["rates"], {})
        self.connect(self.port).expect(POLL)
        rates = next(frame for frame in frames if frame["polls"])["rates"]
        self.assertTrue(0 < rates["polls"] <= 20, rates)

    def test_mistakes(self):
        self.assertIn("counter", self.fepd.fepctl("top", "countr", status=1).stderr)
        self.fepd.fepctl("top", "-n", "0", status=2)

    def test_the_window_scrolls_resizes_and_outlasts_a_restart(self):
        screen = self.on_pty(*self.command, "-i", "50ms")
        screen.expect("1-22 of 47")
        screen.send("\033[B")
        screen.expect("2-23 of 47")
        screen.send("G")
        screen.expect("26-47 of 47")
        screen.resize(12, 60)
        screen.expect("26-35 of 47")
        self.fepd.stop()
        screen.expect("still trying")
        self.fepd.start()
        screen.expect("1-10 of 47")

    def test_quitting_restores_the_terminal(self):
        for key in "q", "\x03":
            screen = self.on_pty(*self.command)
            screen.expect("q quits")
            self.assertFalse(termios.tcgetattr(screen.fd)[3] & termios.ECHO)
            screen.send(key)
            screen.expect("\033[?25h\033[?1049l")
            self.assertEqual(screen.process.wait(PATIENCE), 0)
            self.assertTrue(termios.tcgetattr(screen.fd)[3] & termios.ECHO)


if __name__ == "__main__":
    main()
