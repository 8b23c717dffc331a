"""Runs the real programs on loopback and ptys, and waits on conditions."""

import contextlib
import fcntl
import json
import os
import pty
import select
import shutil
import signal
import socket
import sqlite3
import struct
import subprocess
import tempfile
import termios
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("FEPD_BUILD", SOURCE / "build")).resolve()

# Only a failing test ever waits this long.
PATIENCE = 40

_reserved = []


def built_with(feature):
    return f"#define HAVE_{feature} " in (BUILD / "config.h").read_text()


def tool(name):
    """The path of a program that is installed, or that contrib/setup has unpacked."""
    folders = [*os.get_exec_path(), "/usr/sbin", "/usr/local/sbin",
               str(SOURCE / "build/tools")]
    return shutil.which(name, path=":".join(folders))


def free_port():
    """A loopback port that fepd can bind, and that no other test will be given."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    _reserved.append(holder)
    return holder.getsockname()[1]


def listens_on_loopback(port):
    """For a program that would take a trial connection for its caller."""
    return f"0100007F:{port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()


def wait_for(condition, what):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    pause = 0.01
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(pause)
        pause = min(1.5 * pause, 0.1)  # many conditions run a program
    return value


def as_bytes(data):
    return data.encode() if isinstance(data, str) else data


class Channel:
    """One end of a socket or pty. `pending` is what no expect() has passed yet."""

    def __init__(self, fd):
        self.fd = fd
        self.pending = b""
        self.ended = False

    def send(self, data):
        data = as_bytes(data)
        while data:
            data = data[os.write(self.fd, data):]

    def fill(self, timeout):
        if self.ended:
            return False
        watch = select.poll()
        watch.register(self.fd, select.POLLIN)
        if not watch.poll(max(timeout, 0) * 1000):
            return False
        try:
            data = os.read(self.fd, 65536)
        except OSError:
            data = b""
        self.pending += data
        self.ended = not data
        return bool(data)

    def _wait(self, condition, what):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if self.ended or time.monotonic() > deadline:
                raise AssertionError(f"wanted {what}, got {self.pending[-2000:]!r}")
            self.fill(deadline - time.monotonic())

    def read(self, count):
        self._wait(lambda: len(self.pending) >= count, f"{count} bytes")
        data, self.pending = self.pending[:count], self.pending[count:]
        return data

    def expect(self, wanted):
        """Returns everything through the next occurrence of `wanted`."""
        wanted = as_bytes(wanted)
        self._wait(lambda: wanted in self.pending, repr(wanted))
        return self.read(self.pending.index(wanted) + len(wanted))

    def expect_end(self):
        self._wait(lambda: self.ended, "the end")
        return self.read(len(self.pending))

    def resize(self, rows, columns):
        fcntl.ioctl(self.fd, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def close(self):
        if self.fd is not None:
            os.close(self.fd)
            self.fd = None


class Server:
    """A loopback port on which the test takes calls."""

    def __init__(self, test):
        self.test = test
        self.socket = test.enterContext(socket.create_server(("127.0.0.1", 0)))
        self.socket.settimeout(PATIENCE)
        self.port = self.socket.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"

    def accept(self):
        return self.test.channel(self.socket.accept()[0].detach())


class Daemon:
    """fepd on a scratch database. `config` follows the keys of [fepd]."""

    def __init__(self, test, config):
        self.test = test
        self.folder = test.scratch()
        self.port = free_port()
        self.control = self.folder / "control"
        self.database = self.folder / "fepd.db"
        self.config = self.folder / "fepd.conf"
        self.process = None
        self.configure(config)
        test.addCleanup(self.stop)

    def configure(self, config):
        self.config.write_text(
            f"[fepd]\ndatabase = {self.database}\ncontrol = {self.control}\n"
            f"listen = 127.0.0.1:{self.port}\n{config}\n")

    def log(self):
        return (self.folder / "log").read_text()

    def await_log(self, text):
        wait_for(lambda: text in self.log(), f"{text!r} in the log")

    def mistakes(self):
        """What fepd -n finds wrong with the configuration."""
        result = subprocess.run([BUILD / "fepd", "-n", "-c", self.config],
                                capture_output=True, text=True, timeout=PATIENCE)
        # Where fepd is installed, root is told that scratch files are private.
        said = "".join(line for line in result.stderr.splitlines(keepends=True)
                       if "the service's user" not in line)
        self.test.assertEqual(result.returncode, 1 if said else 0, result)
        return said

    def start(self, **options):
        with open(self.folder / "log", "w") as log:
            self.process = subprocess.Popen(
                [BUILD / "fepd", "-c", self.config], stdin=subprocess.DEVNULL,
                stderr=log, **options)
        wait_for(lambda: " is ready" in self.log() or self.process.poll() is not None,
                 "fepd to start")
        self.test.assertIsNone(self.process.poll(), self.log())
        return self

    def stop(self):
        """A daemon that crashed, or that a sanitizer faults, fails the test here."""
        process, self.process = self.process, None
        if process is None:
            return
        process.terminate()
        try:
            self.test.assertEqual(process.wait(PATIENCE), 0, self.log())
        finally:
            process.kill()

    def kill(self):
        process, self.process = self.process, None
        process.kill()
        self.test.assertEqual(process.wait(), -signal.SIGKILL, self.log())

    def fepctl(self, *arguments, status=0, stdin=None):
        result = subprocess.run(
            [BUILD / "fepctl", "-s", self.control, *arguments], input=stdin,
            capture_output=True, text=True, timeout=PATIENCE)
        self.test.assertEqual(result.returncode, status, result.stderr)
        return result

    def background(self, *arguments):
        """A fepctl that runs beside the test, until TestCase.finish."""
        return self.test.spawn(
            BUILD / "fepctl", "-s", self.control, *arguments, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True)

    def json(self, *arguments):
        return json.loads(self.fepctl(*arguments, "--json").stdout)

    def line(self, name):
        return self.json("status", name)["lines"][0]

    def station(self, name):
        return next(station for line in self.json("status")["lines"]
                    for station in line["stations"] if station["name"] == name)

    def await_line(self, name, state="up"):
        wait_for(lambda: self.line(name)["state"] == state, f"{name} to be {state}")

    def history(self, name):
        return self.fepctl("history", name).stdout

    def await_history(self, name, text):
        wait_for(lambda: text in self.history(name), f"{text!r} in the history")

    def trace(self, name):
        return self.fepctl("trace", name).stdout

    def sent_since_break(self, name):
        """By the daemon's own count, which no delay in the test can add to."""
        runs = self.json("trace", name)["trace"]
        last = max(place for place, run in enumerate(runs) if "<BREAK>" in run["text"])
        return bytes.fromhex(" ".join(
            run["hex"] for run in runs[last:] if run["direction"] == "out"))

    def open_database(self):
        """As another program would. Each statement commits, unless told to BEGIN."""
        return contextlib.closing(sqlite3.connect(self.database, isolation_level=None))

    def database_bytes(self):
        """With its log, and all that has been deleted but not overwritten."""
        return b"".join(path.read_bytes() for path in self.folder.glob("fepd.db*"))

    def assert_unrecorded(self, secret, station, line):
        records = {"database": self.database_bytes(), "log": self.log().encode(),
                   "history": self.history(station).encode(),
                   "trace": "".join(self.trace(line).split()).encode()}
        self.test.assertTrue(records["database"] and records["trace"])
        self.test.assertEqual(
            [name for name in records if as_bytes(secret) in records[name]], [])

    def attach(self, name):
        """A client that negotiates nothing, as nc does, attached to a station."""
        before = self.station(name)["clients"]
        client = self.test.connect(self.port)
        client.expect("fepd> ")
        client.send(f"attach {name}\r\n")
        wait_for(lambda: self.station(name)["clients"] > before, f"attach {name}")
        return client


class TestCase(unittest.TestCase):
    """Whatever a test makes through these methods is cleaned up after it."""

    def scratch(self):
        folder = Path(tempfile.mkdtemp(prefix="fepd-test-"))
        self.addCleanup(shutil.rmtree, folder)
        return folder

    def file(self, data):
        path = self.scratch() / "file"
        path.write_bytes(as_bytes(data))
        return path

    def daemon(self, config):
        return Daemon(self, config).start()

    def channel(self, fd):
        channel = Channel(fd)
        self.addCleanup(channel.close)
        return channel

    def connect(self, port):
        def attempt():
            try:
                return socket.create_connection(("127.0.0.1", port))
            except ConnectionRefusedError:
                return None
        connection = wait_for(attempt, f"port {port}")
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return self.channel(connection.detach())

    def spawn(self, *command, **options):
        process = subprocess.Popen([str(word) for word in command], **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0):
        """Waits for a program to end so; returns its output and its errors."""
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, status, errors)
        return output, errors

    def on_pty(self, *command):
        """Runs a program as a person would; the channel is its keyboard and screen."""
        master, slave = pty.openpty()
        channel = self.channel(master)
        channel.process = self.spawn(
            "setsid", "--ctty", *command, stdin=slave, stdout=slave, stderr=slave,
            env={**os.environ, "TERM": "xterm"})
        os.close(slave)
        return channel


def main():
    unittest.main(verbosity=2)
