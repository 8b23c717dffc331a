"""fepd-service(7), followed in a booted Debian. contrib/check-service runs this.

The tests share one guest, and each begins with the package running.
"""

import base64
import json
import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

import harness
import ibm
import td820
from guest import Debian
from harness import SOURCE, main, wait_for
from ibm import C, D

harness.PATIENCE = 300  # the processor is emulated

PAGE = (SOURCE / "man/fepd-service.7").read_text().replace(r"\e", "\\")
CONFIG = "/etc/fepd.conf"
DESK = "[line desk]\nterminal = tty\nspeed = 9600\nparity = none\n"
UART = "device = /dev/ttyS1\n"
AWAY = "[line away]\nterminal = tty\ndevice = /dev/absent\n"

guest = None


def setUpModule():
    global guest
    folder = Path(tempfile.mkdtemp(prefix="fepd-test-"))
    unittest.addModuleCleanup(shutil.rmtree, folder)
    guest = Debian(folder, unittest.addModuleCleanup, {
        "released/fepd_0.deb": os.environ["FEPD_RELEASED_DEB"],
        "build/fepd_1.deb": os.environ["FEPD_DEB"]})
    guest.run("useradd -m visitor && usermod -p \"$(perl -e "
              "'print crypt(q(sesame), q(ab))')\" visitor")


def quote(words):
    assert words in PAGE, f"fepd-service(7) does not say {words!r}"
    return words


def follow(command):
    """Types a command of the page's."""
    return guest.run(quote(command))


def write(path, text):
    encoded = base64.b64encode(text.encode()).decode()
    guest.run(f"echo {encoded} | base64 -d >{path}")


def succeeds(command):
    return guest.attempt(command)[0] == 0


def install():
    """The empty answer is apt's default, if it asks."""
    return guest.run("echo | " + quote("sudo apt install ./build/fepd_*.deb"))


def purge():
    return guest.run("apt-get -y purge fepd")


def service(name):
    return guest.run(f"systemctl show --value -p {name} fepd").strip()


def configure(text):
    write(CONFIG, text)
    follow("systemctl reload fepd")


def await_line(state):
    wait_for(lambda: json.loads(guest.run("fepctl status --json"))["lines"][0]["state"]
             == state, f"the line to be {state}")


def drain(end):
    while end.fill(0):
        pass
    end.pending = b""


class ServiceTest(unittest.TestCase):
    def setUp(self):
        if not succeeds("test -x /usr/sbin/fepd"):
            install()
        guest.run("systemctl start fepd")
        configure("")
        drain(guest.uart)

    def assert_answers(self):
        """The keyboard stays open until fepd has hung up."""
        guest.run("rm -f keys; mkfifo keys; exec 3<>keys; echo quit >&3")
        _, screen = guest.attempt(quote("telnet localhost 2741") + " <&3")
        self.assertIn("fepd> ", screen)

    def assert_private(self):
        self.assertEqual(guest.run(f"stat -c %U:%G:%a {CONFIG}"), "root:fepd:640\n")


class Package(ServiceTest):
    def setUp(self):
        if succeeds("dpkg -s fepd"):
            purge()

    def test_an_upgrade_keeps_the_configuration_and_the_queue(self):
        guest.run("apt-get -y install ./released/fepd_*.deb")
        configure(AWAY)
        guest.run("fepctl send away sent before the upgrade")
        before = service("MainPID")
        install()
        self.assertNotIn(service("MainPID"), (before, "0"))
        guest.run("dpkg-deb --fsys-tarfile build/*.deb | tar -xO ./usr/sbin/fepd |"
                  f" cmp - /proc/{service('MainPID')}/exe")
        self.assertEqual(guest.run(f"cat {CONFIG}"), AWAY)
        self.assert_private()
        self.assertIn("sent before the upgrade", guest.run("fepctl queue away"))
        self.assertFalse(succeeds("systemctl is-active fepd.socket"))

    def test_from_installing_to_purging(self):
        install()
        self.assert_answers()
        self.assert_private()
        self.assertEqual(guest.run(f"stat -c %U /proc/{service('MainPID')}"), "fepd\n")
        self.assertFalse(succeeds("runuser -u visitor fepctl status"))
        guest.run("runuser -u visitor -g visitor -G fepd fepctl status")

        follow("systemctl disable --now fepd.service")
        follow("systemctl enable --now fepd.socket")
        self.assertEqual(service("ActiveState"), "inactive")
        self.assert_answers()
        self.assertEqual(service("ActiveState"), "active")

        guest.run("fepctl backup /root/copy.db && test -s /root/copy.db")
        guest.run("echo | " + quote("apt remove fepd"))
        self.assertFalse(succeeds("nc -z 127.0.0.1 2741"))
        guest.run(f"test -s /var/lib/fepd/fepd.db && test -s {CONFIG}")
        install()
        self.assert_answers()

        guest.run("mkdir /var/lib/fepd/.ssh && touch /var/lib/fepd/.ssh/id_ed25519")
        self.assertIn("ssh keys in /var/lib/fepd/.ssh", purge())
        self.assertFalse(succeeds("nc -z 127.0.0.1 2741"))
        self.assertFalse(succeeds(f"test -e {CONFIG}"))
        self.assertEqual(guest.run("ls -A /var/lib/fepd"), ".ssh\n")
        guest.run("rm -r /var/lib/fepd")


class Running(ServiceTest):
    def await_log(self, command, text):
        return wait_for(lambda: text in (log := follow(command)) and log, repr(text))

    def test_the_log_shows_a_mistake_and_a_line_that_cannot_open(self):
        configure(AWAY)
        log = self.await_log("journalctl -u fepd -p warning", "cannot open /dev/absent")
        self.assertNotIn("is ready", log)
        write(CONFIG, "[fepd]\nnonsense = 1\n")
        self.assertFalse(succeeds(quote("systemctl reload fepd")))
        self.await_log("journalctl -u fepd", f"{CONFIG}:2")
        self.assertIn("away", guest.run("fepctl status"))

    def test_a_true_break_stops_a_2741s_listing(self):
        configure(f"[line ibm]\nterminal = 2741\ncode = ebcd\n{UART}host = sh\n"
                  "[host sh]\nexec = /bin/sh\n")
        await_line("up")
        guest.uart.send(D + ibm.encode("yes listing\n") + C)
        guest.uart.expect(ibm.encode("listing"))
        guest.send_break()
        guest.uart.expect(C)
        wait_for(lambda: not succeeds("pidof yes"), "the program to be interrupted")
        self.assertIn(" brk:", guest.run("grep ^1: /proc/tty/driver/serial"))

    def test_a_host_is_confined_until_a_folder_is_allowed(self):
        def touch(folder):
            configure(f"{DESK}{UART}host = sh\n[host sh]\nexec = /bin/sh\n")
            await_line("up")
            guest.uart.send(f"touch {folder}/made; echo status=$?.$?\r")
            wait_for(lambda: guest.uart.fill(1) and re.search(
                rb"status=\d", guest.uart.pending), "the shell")
            drain(guest.uart)
            return succeeds(f"rm {folder}/made")

        guest.run("install -d -o fepd /srv/folder")
        self.assertTrue(touch("/var/lib/fepd"))
        self.assertFalse(touch("/tmp"))
        self.assertFalse(touch("/srv/folder"))
        write("setting", f"[Service]\n{quote('ReadWritePaths=/srv/folder')}\n")
        self.addCleanup(guest.run, "systemctl revert fepd")
        guest.run("SYSTEMD_EDITOR='cp /root/setting' " + quote("systemctl edit fepd"))
        guest.run("systemctl restart fepd")
        self.assertTrue(touch("/srv/folder"))

    def test_the_getty_gives_a_login_with_working_pipes_and_breaks(self):
        configure(f"{DESK}{UART}host = getty\n"
                  f"[host getty]\n{quote('pty = /run/fepd/tty33')}\n")
        write(quote("/etc/systemd/system/fepd-getty.service"),
              re.search(r"(?s)\[Unit\].*?(?=\.Ed)", PAGE)[0])
        self.addCleanup(guest.run, "systemctl disable --now fepd-getty")
        follow("systemctl enable --now fepd-getty")
        for _ in range(2):
            guest.uart.expect("login: ")
            guest.uart.send("visitor\r")
            guest.uart.expect("Password: ")
            guest.uart.send("sesame\r")
            guest.uart.expect("$ ")
            guest.uart.send("yes | head -1\r")
            self.assertNotIn(b"Broken pipe", guest.uart.expect("$ "))
            guest.uart.send("sleep 999\r")
            wait_for(lambda: succeeds("pidof sleep"), "the job")
            guest.send_break()
            guest.uart.expect("$ ")
            guest.uart.send("exit\r")
        guest.uart.expect("login: ")
        guest.run("systemctl restart fepd")
        guest.uart.expect("login: ")
        self.assertNotIn("sesame", guest.run("fepctl history desk -n 999"))

    def test_an_adapter_is_found_each_time_that_it_is_plugged_in(self):
        configure(f"{DESK}device = /dev/serial/by-id/"
                  "usb-QEMU_QEMU_USB_SERIAL_A1-if00-port0\n")
        for turn in range(2):
            await_line("down")
            guest.run(f"fepctl send desk waited for plug {turn}")
            guest.order("device_add usb-serial,id=ftdi,chardev=usb,serial=A1")
            guest.usb.expect(f"waited for plug {turn}")
            guest.order("device_del ftdi")
        await_line("down")

    def test_the_watchdog_restarts_a_loop_that_stands_still(self):
        stopped = service("MainPID")
        guest.run(f"kill -STOP {stopped}")
        wait_for(lambda: guest.run("sleep 5") or service("MainPID")
                 not in (stopped, "0"), "a restart")
        self.await_log("journalctl -u fepd", "Watchdog timeout")
        follow("systemctl stop fepd")
        self.assertEqual(service("Result"), "success")


class Resets(ServiceTest):
    def test_nothing_acknowledged_is_lost(self):
        configure(f"[line counter]\nterminal = td820\nspeed = 1800\n{UART}"
                  f"[station teller]\nline = counter\naddress = 1A\n{AWAY}")
        guest.run("sync")
        terminal = td820.Terminal(guest.uart)
        blocks, messages = [], []
        for turn in range(2):
            guest.run(f"(i=0; while fepctl send away $((i += 1))-{turn}-sent >/dev/null"
                      "; do echo $i-" f"{turn}-sent; done) &")
            drain(guest.uart)
            while guest.console.pending.count(b"-sent") < 5 or len(blocks) % 5 < 4:
                terminal.transmit(block := f"BLOCK {len(blocks):04}")
                blocks.append(block)
                guest.console.fill(0)
            terminal.transmit(block := f"BLOCK {len(blocks):04}")
            blocks.append(block)
            messages += re.findall(r"\d+-\d-sent", guest.reset())

            history = guest.run("fepctl history teller -n 9999")
            self.assertEqual(re.findall(r"BLOCK \d+", history), blocks)
            queue = re.findall(r"\d+-\d-sent", guest.run("fepctl queue away"))
            self.assertEqual(set(messages) - set(queue), set())
        self.assertEqual(guest.run("runuser -u fepd sqlite3 /var/lib/fepd/fepd.db "
                                   "'PRAGMA integrity_check'"), "ok\n")
        print(f"{len(blocks)} blocks and {len(messages)} messages kept", end=" ... ")


if __name__ == "__main__":
    main()
