"""Serial ports that do not do what is asked, played by mock_port.c on a pty."""

import os
import pty

from faults import library
from harness import Daemon, TestCase, main, wait_for


class MockPort(TestCase):
    def setUp(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, slave)
        self.terminal, self.device = self.channel(master), os.ttyname(slave)
        self.tty, self.root = os.path.basename(self.device), self.scratch()

    def put(self, name, text=""):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def start(self, keys=""):
        fepd = Daemon(
            self, f"[line a]\nterminal = tty\ndevice = {self.device}\n{keys}")
        asan = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        fepd.start(env={**os.environ, "LD_PRELOAD": library("mock_port"),
                        "FEPD_SYSROOT": self.root, "ASAN_OPTIONS": asan})
        return fepd

    def converse(self, fepd):
        fepd.await_line("a")
        fepd.fepctl("send", "a", "A")
        self.terminal.expect(b"A")
        self.terminal.send(b"B")
        wait_for(lambda: fepd.line("a")["bytes_in"] == 1, "the key")

    def assert_down(self, fepd, reason):
        fepd.await_log(reason)
        self.assertEqual(fepd.line("a")["state"], "down")
        self.assertIn(reason, fepd.line("a")["reason"])

    def test_a_refused_speed_keeps_the_line_down_until_the_clock_changes(self):
        fault = self.put("fast-clock")
        fepd = self.start()
        self.assert_down(fepd, "set the speed to 9600, not 110")
        fault.unlink()
        self.put(f"sys/class/tty/{self.tty}/uartclk", "1843200")
        self.converse(fepd)

    def test_a_refused_size(self):
        self.put("mini")
        self.assert_down(self.start("code = ita2"), "character size to 7, not 5")

    def test_refused_stop_bits(self):
        self.put("mini")
        self.assert_down(self.start(), "stop bits to 1, not 2")

    def test_a_port_without_modem_lines_runs(self):
        self.put("no-signals")
        self.put("fast-clock")
        fepd = self.start("modem = set")
        self.converse(fepd)
        fepd.await_log("no modem signals")
        fepd.await_log("set the speed to 9600")

    def test_the_line_waits_for_a_getty_to_go_and_warns_of_a_console(self):
        unit = f"serial-getty@{self.tty}.service"
        getty = self.put(f"run/systemd/units/invocation:{unit}")
        self.put("sys/class/tty/console/active", f"tty0 {self.tty}\n")
        fepd = self.start()
        self.assert_down(fepd, f"sudo systemctl mask --now {unit}")
        getty.unlink()
        self.converse(fepd)
        fepd.await_log("sudo update-grub")

    def test_a_slow_close_holds_up_only_its_own_line(self):
        fepd = self.start()
        fepd.await_line("a")
        fault = self.put("slow-close")
        self.addCleanup(fault.unlink, missing_ok=True)
        fepd.fepctl("disable", "a")
        fepd.fepctl("enable", "a")
        self.assert_down(fepd, "still closing")
        fault.unlink()
        self.converse(fepd)


if __name__ == "__main__":
    main()
