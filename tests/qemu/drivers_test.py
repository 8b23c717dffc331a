"""fepd on the kernel's own serial drivers. contrib/check-drivers runs this."""

import json
import re
import shutil
import tempfile
import unittest
from pathlib import Path

import ibm
from guest import Guest
from harness import main, wait_for
from ibm import C, D

UART = "/dev/ttyS1"
ADAPTER = "/dev/serial/by-id/usb-FTDI"
IBM_2741 = "terminal = 2741\ncode = ebcd\nunlock-delay = 0s"
BINARY = "terminal = tty\ncode = binary\nspeed = 9600"
BAUDOT = "terminal = tty\ncode = ita2"

# The 16550's line control and modem control registers, and their bits.
LCR, SHAPE, FIVE_BITS, LONG_STOP, SPACING = 3, 0x0f, 0x00, 0x04, 0x40
MCR, DTR, RTS = 4, 0x01, 0x02

guest = None


def setUpModule():
    global guest
    folder = Path(tempfile.mkdtemp(prefix="fepd-test-"))
    unittest.addModuleCleanup(shutil.rmtree, folder)
    guest = Guest(folder, unittest.addModuleCleanup)


class DriverTest(unittest.TestCase):
    def start(self, device, keys, name="a", state="up"):
        """Starts a fepd in the guest, with one line, "desk"."""
        for end in guest.uart, guest.usb:
            while end.fill(0):
                pass
            end.pending = b""
        port = ord(name) * 100
        config = (f"[fepd]\ndatabase = /tmp/{name}/db\ncontrol = /tmp/{name}/control\n"
                  f"listen = 127.0.0.1:{port}\n"
                  f"[line desk]\ndevice = {device}\n{keys}\n").replace("\n", r"\n")
        guest.run(f"mkdir /tmp/{name}; printf '{config}' >/tmp/{name}/conf")
        self.addCleanup(guest.run, f"rm -r /tmp/{name}")
        guest.run(f"fepd -n -c /tmp/{name}/conf")
        self.trace_start = len(guest.trace())
        guest.run(f"fepd -c /tmp/{name}/conf 2>/tmp/{name}/log & {name}=$!")
        self.addCleanup(guest.run, f"kill ${name}; wait ${name}")
        self.await_text("log", " is ready", name)
        self.await_state(state, name)

    def trace(self):
        return guest.trace()[self.trace_start:]

    def writes(self, register):
        pattern = f"serial_write write addr {register:#04x} val (0x..)"
        return [int(value, 16) for value in re.findall(pattern, self.trace())]

    def await_text(self, file, text, name="a"):
        wait_for(lambda: text in guest.attempt(f"cat /tmp/{name}/{file}")[1],
                 f"{text!r} in the {file}")

    def fepctl(self, words, name="a"):
        return guest.run(f"fepctl -s /tmp/{name}/control {words}")

    def line(self, name="a"):
        return json.loads(self.fepctl("status --json", name))["lines"][0]

    def station(self):
        return self.line()["stations"][0]

    def await_state(self, state, name="a"):
        wait_for(lambda: self.line(name)["state"] == state, f"the line to be {state}")

    def attach(self):
        """A client whose keyboard is descriptor 3, and whose screen is a file."""
        guest.run("mkfifo /tmp/a/keys; exec 3<>/tmp/a/keys")
        guest.run(f"nc 127.0.0.1 {ord('a') * 100} <&3 >/tmp/a/screen &")
        self.type("attach desk")
        wait_for(lambda: self.station()["clients"] == 1, "the client")

    def type(self, text):
        guest.run(f"echo '{text}' >&3")

    def plug(self):
        """The guest has no udev, so the link is made here."""
        guest.order("device_add usb-serial,id=ftdi,chardev=usb")
        tty = wait_for(lambda: guest.run("find /dev -name 'ttyUSB*'"), "the adapter")
        guest.run(f"mkdir -p /dev/serial/by-id; ln -s {tty.strip()} {ADAPTER}")

    def unplug(self):
        guest.order("device_del ftdi")
        wait_for(lambda: not guest.run("find /dev -name 'ttyUSB*'"), "its removal")
        guest.run(f"rm -f {ADAPTER}")


class Uart(DriverTest):
    def assert_framing(self, speed, bits, stop):
        self.assertEqual(
            re.findall("serial_update_parameters (.*)", self.trace())[-1],
            f"baudrate={speed} parity='N' data={bits} stop={stop}")

    def test_a_2741_converses_and_a_true_break_stops_a_listing(self):
        self.start(UART, IBM_2741)
        self.assert_framing(133, 7, 1)  # 115200 / 860 is 133.95
        self.attach()
        self.assertEqual(ibm.take_turn(guest.uart, ibm.encode("good day\n")), "")
        self.await_text("screen", "good day\r\n")

        for _ in range(10):
            self.type("x" * 99)
        wait_for(lambda: self.station()["queued"] == 1000, "the listing")
        self.fepctl("send desk kept")
        guest.uart.send(D + C)
        guest.uart.expect(ibm.encode("x" * 10))
        guest.send_break()
        self.assertLessEqual(len(guest.uart.expect(C)) - 1, 4)
        self.await_text("screen", "discarded")
        self.assertEqual(ibm.take_turn(guest.uart), "kept\n")
        self.assertIn(" brk:", guest.run("grep ^1: /proc/tty/driver/serial"))
        self.assertEqual(self.line()["errors"], 0)

    def test_a_reverse_break_holds_the_line_at_space_and_lets_go(self):
        self.start(UART, IBM_2741 + "\nreverse-break = yes")
        guest.uart.send(D)
        wait_for(lambda: self.line()["bytes_in"] == 1, "the keyboard to unlock")
        self.fepctl("send desk urgent")
        wait_for(lambda: [value & SPACING for value in self.writes(LCR)[-2:]]
                 == [SPACING, 0], "a break")
        guest.uart.send(C)
        guest.uart.expect(D)
        self.assertIn("urgent\n", ibm.decode(guest.uart.expect(C)))

    def test_five_bits_with_a_long_stop(self):
        self.start(UART, BAUDOT)
        self.assert_framing(50, 5, 2)
        self.assertEqual(guest.register(LCR) & SHAPE, FIVE_BITS | LONG_STOP)
        self.attach()
        self.type("ry")
        guest.uart.expect(b"\x0a\x15")
        guest.uart.send(b"\x1f\x14\x06\x08\x02")
        wait_for(lambda: "hi" in self.fepctl("history desk").lower(), "the reply")

    def test_data_that_looks_like_a_break_or_flow_control_is_data(self):
        self.start(UART, BINARY)
        self.assert_framing(9600, 8, 1)
        guest.uart.send(b"\xff\xff\x00\x00\x11\x13\x0d")  # telnet doubles the FF
        wait_for(lambda: self.line()["bytes_in"] >= 6, "the bytes")
        runs = json.loads(self.fepctl("trace desk --json"))["trace"]
        self.assertEqual(
            bytes.fromhex("".join(r["hex"] for r in runs if r["direction"] == "in")),
            b"\xff\x00\x00\x11\x13\x0d")

    def test_a_break_is_told_from_a_zero(self):
        self.start(UART, "terminal = tty\nspeed = 9600")
        guest.uart.send(b"\x00")
        wait_for(lambda: "NUL" in self.fepctl("trace desk"), "the zero")
        self.assertNotIn("BREAK", self.fepctl("trace desk").upper())
        guest.send_break()
        wait_for(lambda: "BREAK" in self.fepctl("trace desk").upper(), "the break")
        self.assertEqual(self.fepctl("trace desk").count("NUL"), 1)

    def test_a_second_fepd_leaves_the_port_alone_until_it_is_free(self):
        self.start(UART, IBM_2741)
        self.start(UART, "terminal = tty\nspeed = 4800", name="b", state="down")
        self.await_text("log", "another program has it locked", "b")
        self.assertNotIn("baudrate=4800", self.trace())
        self.assertEqual(guest.register(MCR) & (DTR | RTS), DTR | RTS)
        self.assertEqual(ibm.take_turn(guest.uart), "")
        self.fepctl("disable desk")
        self.await_state("up", "b")

    def test_a_program_that_takes_no_lock_is_kept_out(self):
        self.start(UART, IBM_2741)
        guest.run(f"chmod 666 {UART}; echo guest:x:9:9::/:/bin/sh >/etc/passwd")
        _, output = guest.attempt(f"start-stop-daemon -S -c 9:9 -x stty -- -F {UART}")
        self.assertIn("busy", output)

    def test_disabling_drops_dtr_and_rts(self):
        self.start(UART, IBM_2741)
        self.assertEqual(guest.register(MCR) & (DTR | RTS), DTR | RTS)
        self.fepctl("disable desk")
        wait_for(lambda: guest.register(MCR) & (DTR | RTS) == 0, "the signals to drop")


class Signals(DriverTest):
    """QEMU holds CTS, DSR and carrier up, unless the 16550 is wrapped on itself."""

    def wrap(self, how):
        self.addCleanup(guest.run, f"wrap {UART} off")
        guest.run(f"wrap {UART} {how}")

    def test_a_call_follows_carrier_and_its_end_drops_dtr(self):
        self.wrap("on")  # opening the port raises OUT2, so it begins with carrier
        self.start(UART, BINARY + "\nmodem = dial-up")
        self.trace_start = len(guest.trace())
        self.wrap("no-carrier")
        self.await_state("down")
        wait_for(lambda: any(not value & DTR for value in self.writes(MCR)), "no DTR")
        wait_for(lambda: guest.register(MCR) & DTR, "DTR again")
        self.wrap("on")
        self.await_state("up")

    def test_the_wrap_test_sees_data_and_signals_come_round(self):
        self.wrap("on")
        self.start(UART, BINARY)
        _, output = guest.attempt(
            "fepctl -s /tmp/a/control test desk -c 600 --json 2>/dev/null")
        report = json.loads(output)
        self.assertEqual((report["values"], report["errors"]), (256, 0))
        self.assertFalse(report["speed_ok"])  # QEMU's UART keeps to no speed
        self.assertEqual(report["signals"],
                         {"dsr": True, "cts": True, "carrier": False})

    def test_turnaround_raises_rts_only_to_send(self):
        self.wrap("on")
        self.start(UART, BINARY + "\nmodem = terminal")
        wait_for(lambda: not guest.register(MCR) & RTS, "RTS to drop")
        self.trace_start = len(guest.trace())
        self.fepctl("send desk over")
        wait_for(lambda: self.line()["bytes_in"] >= 5, "the text to come round")
        wait_for(lambda: not guest.register(MCR) & RTS, "RTS to drop again")
        self.assertTrue(any(value & RTS for value in self.writes(MCR)))


class Ftdi(DriverTest):
    def setUp(self):
        self.plug()
        self.addCleanup(self.unplug)

    def test_ports_names_the_chips(self):
        ports = json.loads(guest.run("fepctl ports --json"))["ports"]
        self.assertEqual(
            [(port["device"], port["chip"], port["names"]) for port in ports],
            [("/dev/ttyS0", "16550", []), (UART, "16550", []),
             ("/dev/ttyUSB0", "FTDI", [ADAPTER])])

    def test_five_slow_bits_are_warned_of_and_the_chip_does_not_get_them(self):
        self.start(ADAPTER, BAUDOT)
        self.await_text("log", "FTDI adapters need at least 183 baud and 7 bits; "
                        "this line has 50 and 5")
        self.assertNotIn("data bits 5", self.trace())
        self.assertGreater(int(re.findall(r"baud rate (\d+)", self.trace())[-1]), 183)

    def test_an_unplug_while_printing_loses_no_whole_line(self):
        self.start(ADAPTER, "terminal = tty\nspeed = 600\nparity = none")
        guest.run("seq 8 | sed 's/.*/row & of the job/' >/tmp/a/job")
        self.fepctl("send desk - </tmp/a/job")
        printed = guest.usb.expect("row 2 ")
        self.unplug()
        self.await_state("down")
        self.plug()
        printed += guest.usb.expect("row 8 of the job")
        for row in range(1, 9):
            self.assertIn(f"row {row} of the job".encode(), printed)

    def test_a_replug_keeps_the_client_and_the_queue(self):
        self.start(ADAPTER, IBM_2741 + "\nspeed = 300")
        self.attach()
        descriptors = guest.run("ls /proc/$a/fd | wc -l")
        for _ in range(2):
            self.unplug()
            self.await_state("down")
            self.type("typed meanwhile")
            wait_for(lambda: self.station()["queued"] == 16, "the queue")
            self.plug()
            self.await_state("up")
            self.assertEqual(ibm.take_turn(guest.usb).strip(), "typed meanwhile")
        ibm.take_turn(guest.usb, ibm.encode("still here\n"))
        self.await_text("screen", "still here\r\n")
        self.assertEqual(guest.run("ls /proc/$a/fd | wc -l"), descriptors)
        self.assertNotIn("FTDI adapters", guest.run("cat /tmp/a/log"))


if __name__ == "__main__":
    main()
