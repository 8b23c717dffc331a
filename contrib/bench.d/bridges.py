"""Three programs that join a TCP client to a pty, each started and attached alike."""

import os
import pty
import resource
import select
import subprocess
import sys
import tty

import harness

IAC, WILL, WONT, DO, DONT = 255, 251, 252, 253, 254
BINARY, ECHO, SGA = 0, 1, 3
BUFFER = 65536


def installed(program):
    path = harness.tool(program)
    return path or sys.exit(f"bench: {program} is missing; run contrib/setup bench")


class Channel(harness.Channel):
    """For descriptors above 1023, which select() cannot watch."""

    def __init__(self, channel):
        super().__init__(channel.fd)

    def fill(self, timeout):
        poller = select.poll()
        poller.register(self.fd, select.POLLIN)
        if poller.poll(max(timeout, 0) * 1000):
            data = os.read(self.fd, BUFFER)
            self.pending += data
            self.ended = not data


class Line:
    """A pty whose master is the terminal, and the client that is bridged to it."""

    def __init__(self, case):
        master, slave = pty.openpty()
        tty.setraw(slave)
        case.channel(slave)
        self.path = os.ttyname(slave)
        self.terminal = Channel(case.channel(master))
        self.port = harness.free_port()
        self.client = None

    def negotiate(self):
        """Answers the offers that precede a dot from the terminal, as telnet would."""
        self.terminal.send(".")
        while self.client.read(1)[0] == IAC:
            verb, option = self.client.read(2)
            if verb == WILL:
                answer = DO if option in (BINARY, ECHO, SGA) else DONT
                self.client.send(bytes([IAC, answer, option]))
            elif verb == DO:
                answer = WILL if option in (BINARY, SGA) else WONT
                self.client.send(bytes([IAC, answer, option]))

    def attach(self, case):
        """Returns once a key has passed each way, and nothing is left to read."""
        self.client = Channel(case.connect(self.port))
        # A port may be flushed as it opens, so the terminal waits to be spoken to.
        self.client.send(".")
        self.terminal.expect(".")
        self.negotiate()
        self.client.send(".")
        self.terminal.expect(".")
        self.negotiate()


class Bridge:
    def __init__(self, case, count=1):
        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        self.lines = [Line(case) for _ in range(count)]
        self.pid = self.start(case).pid
        for line in self.lines:
            line.attach(case)

    def quote(self, data):
        """The bytes as they travel on the client's side."""
        return data.replace(b"\xff", b"\xff\xff")


class Fepd(Bridge):
    name = "fepd"
    transcript = "no"

    def start(self, case):
        return case.daemon("".join(
            f"[line l{number}]\nterminal = tty\ncode = binary\nspeed = 115200\n"
            f"pace = no\ntranscript = {self.transcript}\ndevice = {line.path}\n"
            f"port = 127.0.0.1:{line.port}\n"
            for number, line in enumerate(self.lines))).process


class RecordingFepd(Fepd):
    name = "fepd with transcript"
    transcript = "yes"


class DefaultSer2net(Bridge):
    name = "ser2net"
    telnet, tcp, device, options = "telnet", "tcp(nodelay)", "serialdev", ""

    def start(self, case):
        config = case.scratch() / "ser2net.yaml"
        config.write_text("".join(
            f"connection: &l{number}\n"
            f"  accepter: {self.telnet},{self.tcp},127.0.0.1,{line.port}\n"
            f"  connector: {self.device},{line.path},115200n81,local\n"
            f"  options:\n    chardelay: false\n{self.options}"
            for number, line in enumerate(self.lines)))
        # It always looks for Avahi, so it is given a bus that is not there.
        bus = {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={config.with_name('bus')}"}
        return case.spawn(
            installed("ser2net"), "-n", "-u", "-c", config,
            "-P", config.with_name("pid"), env={**os.environ, **bus},
            stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


class Ser2net(DefaultSer2net):
    telnet = f"telnet(readbuf={BUFFER},writebuf={BUFFER})"
    tcp = f"tcp(nodelay,readbuf={BUFFER})"
    device = f"serialdev(readbuf={BUFFER})"
    options = f"    dev-to-net-bufsize: {BUFFER}\n    net-to-dev-bufsize: {BUFFER}\n"


class Socat(Bridge):
    """It speaks no telnet and only copies, so it shows what the kernel allows."""

    name = "socat"

    def start(self, case):
        line, = self.lines
        return case.spawn(
            installed("socat"), f"-b{BUFFER}",
            f"TCP4-LISTEN:{line.port},bind=127.0.0.1,reuseaddr,nodelay",
            f"OPEN:{line.path},rawer,noctty")

    def quote(self, data):
        return data
