"""A Teletype Model 33 on agetty, SIMH and Hercules."""

import os
import shutil
import signal
import subprocess
import time
import unittest

from harness import (PATIENCE, SOURCE, TestCase, free_port, listens_on_loopback, main,
                     wait_for)

AGETTY = shutil.which("agetty", path="/sbin:/usr/sbin")

LOGIN = """#!/bin/sh
echo "welcome, $2, on a $TERM"
exec sleep 99
"""

# KSF, JMP .-1, KRB, IAC, TLS, JMP .-5: answers each character with the next one.
PDP8 = [0o6031, 0o5200, 0o6036, 0o7001, 0o6046, 0o5200]

# Restart into SIO 045 and a wait. The channel does ENABLE and READ, and then writes
# back the first three bytes, and the first six.
S370 = {
    0x000: "0000000000000200", 0x048: "00000300", 0x200: "9C00004582000210",
    0x210: "0002000000000000", 0x300: "2700040060000001", 0x308: "0200040060000050",
    0x310: "0100040060000003", 0x318: "0100040020000006",
}


class RealHosts(TestCase):
    def teletype(self, host):
        port = free_port()
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\ndevice = listen:127.0.0.1:{port}\npace = no\n"
            f"model = asr33\nparity = none\nhost = h\n[host h]\n{host}")
        self.port = port
        return self.dial()

    def dial(self):
        terminal = self.connect(self.port)
        terminal.expect(b"\x05")
        terminal.send("\r\nMUSEUM\r\n")
        return terminal

    @unittest.skipUnless(AGETTY, "needs agetty")
    def test_agetty_serves_a_login_and_is_hung_up_on(self):
        folder = self.scratch()
        login, tty = folder / "login", folder / "tty33"
        login.write_text(LOGIN)
        login.chmod(0o755)
        terminal = self.teletype(f"pty = {tty}\n")
        first = os.readlink(tty)
        getty = self.spawn(
            AGETTY, "--noclear", "--noissue", "--local-line", "--hangup",
            "--login-program", login, os.path.relpath(first, "/dev"), "tty33",
            start_new_session=True)
        terminal.expect("LOGIN: ")
        terminal.send("GUEST\r")
        terminal.expect("WELCOME, GUEST, ON A TTY33")
        terminal.close()
        self.assertEqual(getty.wait(PATIENCE), -signal.SIGHUP)
        wait_for(lambda: os.readlink(tty) != first and tty.exists(), "a fresh tty")

    @unittest.skipUnless(shutil.which("pdp8"), "needs simh")
    def test_a_pdp8_console_outlasts_a_break_and_a_hang_up(self):
        folder, port = self.scratch(), free_port()
        subprocess.run(["cc", "-shared", "-fPIC", "-o", folder / "loopback.so",
                        SOURCE / "tests/e2e/loopback.c"], check=True)
        deposits = [f"d {0o200 + at:o} {word:o}" for at, word in enumerate(PDP8)]
        (folder / "ini").write_text(
            "\n".join([f"set console telnet={port}", *deposits, "go 200\n"]))
        self.on_pty("env", f"LD_PRELOAD={folder}/loopback.so", "pdp8", folder / "ini")
        wait_for(lambda: listens_on_loopback(port), "SIMH")
        example = (SOURCE / "etc/simh.conf").read_text().split("[host pdp8]\n")[1]
        terminal = self.teletype(example.replace("2308", str(port)))
        terminal.expect("PDP-8")
        for key, answer in zip("147", "258"):
            terminal.send(key)
            terminal.expect(answer)
        terminal.send("\x05A")  # SIMH's stop key
        terminal.expect("B")
        client = self.fepd.attach("t")
        time.sleep(0.3)  # or the zeros would be a tape's trailer
        terminal.send(bytes(8))  # a break
        client.expect("attention")
        terminal.send("M")
        terminal.expect("N")
        terminal.close()
        self.fepd.await_log("has hung up on h")
        terminal = self.dial()
        # The first may be taken for part of the answer-back.
        wait_for(lambda: terminal.send("X") or terminal.fill(0.5), "an answer")
        terminal.expect("Y")

    @unittest.skipUnless(shutil.which("hercules"), "needs hercules")
    def test_a_2703_line_reads_just_what_was_typed(self):
        folder, port = self.scratch(), free_port()
        (folder / "cnf").write_text(
            "ARCHMODE S/370\nMAINSIZE 2\nNUMCPU 1\n"
            f"0045 2703 dial=in lhost=127.0.0.1 lport={port} lnctl=tele2 term=tty\n")
        (folder / "hercules.rc").write_text(
            "".join(f"r {at:X}={data}\n" for at, data in S370.items()) + "restart\n")
        console = self.channel(os.dup(self.spawn(
            "hercules", "-d", "-f", "cnf", cwd=folder, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout.fileno()))
        console.expect("Disabled wait")
        wait_for(lambda: listens_on_loopback(port), "Hercules")
        terminal = self.teletype(f"telnet = 127.0.0.1:{port}\nhercules = yes\n")
        terminal.expect("0045")
        terminal.send("LOGON\r")
        terminal.expect("LOGLOGON")


if __name__ == "__main__":
    main()
