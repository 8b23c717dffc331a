"""fepctl trace --pcap as tshark reads it, and fepterm --replay on tests/captures."""

import signal
import struct
import subprocess
import unittest

from harness import (BUILD, PATIENCE, SOURCE, Server, TestCase, free_port, main,
                     tool, wait_for)

CAPTURES = SOURCE / "tests" / "captures"
# A stranger's file may name none of this machine's devices, ports or programs.
LOCAL_KEYS = {"device", "port", "raw-port", "modem", "turnaround", "rts-cts",
              "signal-loss", "dtr-drop"}
SECTIONS = ("[line ", "[station ", "[group ")


def settings_of(capture):
    """The comments of the section's header."""
    data = capture.read_bytes()
    order = ">" if data[8] == 0x1A else "<"
    text, at, end = b"", 24, struct.unpack_from(order + "I", data, 4)[0] - 4
    while at < end:
        code, length = struct.unpack_from(order + "HH", data, at)
        if code == 1:
            text += data[at + 4:at + 4 + length]
        at += 4 + (length + 3) // 4 * 4
    return text.decode()


def configuration_for(capture, port):
    """NAME.conf, if there is one, has stand-ins for the owner's hosts."""
    beside = capture.with_suffix(".conf")
    hosts = beside.read_text() if beside.exists() else ""
    lines = []
    for line in settings_of(capture).splitlines():
        key, _, value = line.lower().partition(" = ")
        if line.startswith(SECTIONS):
            lines.append(line)
            if line.startswith("[line "):
                lines.append(f"device = listen:127.0.0.1:{port}")
        elif not key.replace("-", "").isalnum():
            raise ValueError(f"{capture.name} has the setting {line!r}")
        elif key == "host" and value != "menu" and not hosts:
            continue
        elif key not in LOCAL_KEYS:
            lines.append(line)
    return "\n".join([*lines, hosts])


class Replaying(TestCase):
    def fepterm(self, capture, port, *options):
        return subprocess.run(
            [BUILD / "fepterm", "--replay", capture, *options, f"127.0.0.1:{port}"],
            capture_output=True, text=True, timeout=10 * PATIENCE)

    def replay(self, capture, *options, status=0):
        port = free_port()
        self.daemon(configuration_for(capture, port))
        result = self.fepterm(capture, port, *options)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result.stdout


class Kept(Replaying):
    def test_every_capture(self):
        captures = sorted(CAPTURES.glob("*.pcap*"))
        self.assertTrue(captures)
        for capture in captures:
            with self.subTest(capture.name):
                self.assertRegex(self.replay(capture, "--linger", f"{PATIENCE}s"),
                                 "no difference in [1-9]")

    def test_a_damaged_file_is_named(self):
        whole = (CAPTURES / "2741-menu.pcapng").read_bytes()
        for data, cause in ((whole[:-5], "the file is cut short"),
                            (whole[:-1] + b"\xff", "a block's length is damaged"),
                            (b"[line a]\nterminal = tty\n", "not a pcapng file")):
            result = self.fepterm(self.file(data), free_port())
            self.assertEqual(result.returncode, 2)
            self.assertIn(cause, result.stderr)


class Made(Replaying):
    def start(self, keys):
        port = free_port()
        self.capture = self.scratch() / "desk.pcapng"
        self.fepd = self.daemon(f"[line desk]\ndevice = listen:127.0.0.1:{port}\n"
                                f"terminal = tty\npace = no\n{keys}")
        self.port = port
        self.terminal = self.connect(port)

    def save(self):
        self.fepd.fepctl("trace", "desk", "--pcap", self.capture)

    def tshark(self, *fields):
        output = subprocess.run(
            [tool("tshark"), "-r", self.capture, "-T", "fields",
             *(f"-e{field}" for field in fields)],
            capture_output=True, text=True, check=True, timeout=PATIENCE).stdout
        return [line.split("\t") for line in output.splitlines()]

    def echo(self, text):
        self.terminal.send(text)
        self.terminal.expect(text)

    def test_the_first_difference_is_reported(self):
        self.start("parity = none\necho = yes\n")
        self.echo("a")
        self.save()
        self.assertIn("no difference in 1 bytes", self.replay(self.capture))
        data = self.capture.read_bytes()
        self.capture.write_bytes(data.replace(b"= none", b"= even"))
        report = self.replay(self.capture, status=1)
        self.assertIn("first difference: packet 2, byte 1", report)
        self.assertIn("expected [61]\n  received [e1]", report)

    def test_following_two_calls_until_interrupted(self):
        self.start("parity = none\necho = yes\n")
        fepctl = self.fepd.background("trace", "desk", "--pcap", self.capture, "-f")
        wait_for(self.capture.exists, "the file")
        self.echo("one")
        self.terminal.close()
        self.fepd.await_line("desk", "down")
        self.terminal = self.connect(self.port)
        self.echo("two")
        wait_for(lambda: self.capture.read_bytes().count(b"two") == 4, "the echo")
        fepctl.terminate()
        self.finish(fepctl, -signal.SIGTERM)
        self.assertIn("no difference in 6 bytes", self.replay(self.capture))

    def test_secrets_stay_out(self):
        server = Server(self)
        self.start(f"parity = none\nhost = box\n[host box]\ntcp = {server.address}\n")
        host = server.accept()
        host.send("Password: ")
        self.terminal.expect("Password:")
        self.terminal.send("swordfish\r")
        host.expect("swordfish")
        self.save()
        data = self.capture.read_bytes()
        self.assertIn(b"<secret>", data)
        self.assertNotIn(b"fish", data)
        self.assertNotIn(server.address.encode(), data)
        self.assertEqual(self.capture.stat().st_mode & 0o077, 0)

    @unittest.skipUnless(tool("tshark"), "needs tshark")
    def test_tshark_reads_bytes_breaks_errors_and_signals(self):
        def com(*message):
            return b"\xff\xfa\x2c" + bytes(message) + b"\xff\xf0"

        listener = Server(self)
        self.capture = self.scratch() / "a.pcapng"
        self.fepd = self.daemon("[line desk]\nterminal = 2741\ncode = ebcd\n"
                                f"device = rfc2217:{listener.address}\n")
        port = listener.accept()
        port.send(b"\xff\xfd\x00\xff\xfb\x00\xff\xfd\x2c")
        port.expect(com(5, 11))
        port.send(com(107, 0) + com(101, 0, 0, 0, 134) + com(102, 7) + com(103, 1)
                  + com(104, 1) + com(105, 1))
        self.fepd.await_line("desk")
        port.send(com(107, 0x30) + b"\x34\x23" + com(106, 0x08) + b"\x63"
                  + com(106, 0x02) + com(106, 0x10))
        wait_for(lambda: "<BREAK>" in self.fepd.trace("desk"), "the break")
        self.save()
        rows = self.tshark("rtacser.eventtype", "rtacser.dsr", "frame.comment",
                           "_ws.malformed")
        for row in (["0x00", "1", "signals changed", ""], ["0x02", "1", "<(D)>a", ""],
                    ["0x07", "1", "framing error", ""],
                    ["0x08", "1", "parity error", ""],
                    ["0x0a", "1", "overrun", ""], ["0x09", "1", "<BREAK>", ""]):
            self.assertIn(row, [[cell.replace("True", "1") for cell in seen]
                                for seen in rows])
        self.assertEqual(
            [set(run) for run in self.fepd.json("trace", "desk")["trace"][:1]],
            [{"time", "direction", "text", "hex", "missed"}])


if __name__ == "__main__":
    main()
