"""fepctl ports, on a made-up /sys and /dev."""

import json
import os
import subprocess

from harness import BUILD, TestCase, main

BY_ID = "/dev/serial/by-id/usb-FTDI_FT232R_A1-if00-port0"
BY_PATH = "/dev/serial/by-path/pci-0000:00:14.0-usb-0:2:1.0-port0"


class Ports(TestCase):
    def setUp(self):
        self.root = self.scratch()
        self.ttys = self.root / "sys/class/tty"
        (self.ttys / "tty0").mkdir(parents=True)

    def device(self, path, driver):
        device = self.root / "sys/devices" / path
        bus = self.root / "sys/bus" / driver.replace("/", "/drivers/")
        device.mkdir(parents=True)
        bus.mkdir(parents=True, exist_ok=True)
        (device / "driver").symlink_to(bus)
        return device

    def add(self, tty, driver, path=None):
        (self.ttys / tty).mkdir()
        (self.ttys / tty / "device").symlink_to(self.device(path or tty, driver))

    def link(self, name, tty):
        link = self.root / name.lstrip("/")
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(f"../../{tty}")

    def ports(self, *options, status=0):
        result = subprocess.run(
            [BUILD / "fepctl", "ports", *options], capture_output=True, text=True,
            env={**os.environ, "FEPD_SYSROOT": str(self.root)})
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout + result.stderr

    def test_ports_are_listed_in_order_with_names_and_limits(self):
        self.add("ttyS0", "pnp/serial")
        self.add("ttyACM0", "usb/cdc_acm")
        self.add("ttyUSB10", "usb-serial/ch341-uart")
        self.add("ttyUSB2", "usb-serial/ftdi_sio")
        self.link(BY_PATH, "ttyUSB2")
        self.link(BY_ID, "ttyUSB2")
        self.assertEqual(self.ports().splitlines(), [
            "/dev/ttyACM0: USB modem class, driver cdc_acm",
            "  limit  may not report a break",
            "  limit  always shows CTS up",
            "  limit  its speeds depend on its firmware",
            "/dev/ttyS0: 16550, driver serial, no known limits",
            "/dev/ttyUSB2: FTDI, driver ftdi_sio",
            f"  name   {BY_ID}",
            f"  name   {BY_PATH}",
            "  limit  nothing under 183 baud",
            "  limit  no characters of under 7 bits",
            "/dev/ttyUSB10: CH340, driver ch341-uart",
            "  limit  nothing under 46 baud",
            "  limit  does not report a break",
            "  limit  early ones ignore the character size"])

    def test_json_tells_no_limits_from_no_knowledge(self):
        self.add("ttyACM0", "usb/novel")
        self.link(BY_ID, "ttyACM0")
        self.device("uart", "pnp/serial")
        self.add("ttyS0", "serial-base/port", "uart/uart:0/uart:0.0")
        self.assertEqual(json.loads(self.ports("--json"))["ports"], [
            {"device": "/dev/ttyACM0", "names": [BY_ID], "driver": "novel",
             "chip": None, "limits": None, "conflicts": []},
            {"device": "/dev/ttyS0", "names": [], "driver": "serial",
             "chip": "16550", "limits": [], "conflicts": []}])

    def put(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text + "\n")

    def test_a_fast_clock_sets_the_least_speed(self):
        for tty, clock in ("ttyS0", 1843200), ("ttyS4", 125000000):
            self.add(tty, "pci/serial")
            self.put(f"sys/class/tty/{tty}/uartclk", str(clock))
        self.assertEqual(self.ports().splitlines(), [
            "/dev/ttyS0: 16550, driver serial, no known limits",
            "/dev/ttyS4: 16550, driver serial",
            "  limit  nothing under 119 baud"])

    def test_a_raspberry_pi_as_it_comes(self):
        self.add("ttyAMA0", "amba/uart-pl011")
        self.add("ttyS0", "platform/bcm2835-aux-uart")
        self.put("proc/device-tree/model", "Raspberry Pi 4 Model B\0")
        self.put("sys/class/tty/console/active", "ttyS0 tty1")
        self.put("run/systemd/units/invocation:serial-getty@ttyS0.service", "")
        full, mini = self.ports().split("/dev/ttyS0")
        self.assertIn("PL011", full)
        self.assertNotIn("in use", full)
        for words in ("mini UART", "under 476 baud", "under 7 bits", "one stop bit",
                      "mask --now serial-getty@ttyS0.service", "raspi-config"):
            self.assertIn(words, mini)

    def test_a_login_is_found_without_systemd(self):
        self.add("ttyS1", "pnp/serial")
        self.put("sys/class/tty/ttyS1/dev", "4:65")
        self.put("sys/class/tty/console/active", "ttyS10")
        self.put("proc/7/stat", "7 (agetty) S 1 7 7 1088 7")
        self.put("proc/8/stat", "8 (")
        self.assertNotIn("in use", self.ports())
        self.put("proc/9/stat", "9 (a) b) S 1 9 9 1089 9")
        self.assertRegex(self.ports(), r"in use a\) b has .*kill -HUP 9")

    def test_a_uart_that_is_not_fitted_is_left_out(self):
        self.add("ttyS3", "platform/serial8250")
        (self.ttys / "ttyS3/type").write_text("0\n")
        self.assertEqual(self.ports(), "There are no serial ports.\n")

    def test_no_sysfs_is_an_error(self):
        self.root /= "nothing"
        self.assertIn("nothing/sys/class/tty: No such file", self.ports(status=1))


if __name__ == "__main__":
    main()
