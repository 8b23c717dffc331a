"""Peers vanish, ports are checked, hosts die and fepd reloads, in a seeded order.

No numbered message may be lost, and no planted password may be found.
"""

import itertools
import random
import select
import socket
import threading
from collections import Counter

import ibm
from harness import Daemon, Server, TestCase, free_port, main, wait_for
from survivors import every_kind, numbers
from vanish import vanish

TELETYPE = "terminal = tty\nparity = none\npace = no"
IBM_2741 = "terminal = 2741\ncode = ebcd\npace = no\nunlock-delay = 0s\ntimeout = 10m"
PROBES = (b"", b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n", b"SSH-2.0-probe\r\n")
PROMPTS = ("Password: ", "ENTER CURRENT PASSWORD FOR HERC01-\r\n",
           "ENTER PASSWORD:\r\nXXXXXXXX\rMMMMMMMM\r")


def as_socket(channel):
    return socket.fromfd(channel.fd, socket.AF_INET, socket.SOCK_STREAM)


def drain(channel):
    """All that its TCP has taken so far."""
    while channel.fill(0):
        pass
    return channel.pending.decode("latin-1")


def unplug(channel):
    with as_socket(channel) as same:
        vanish(same)


class Desk:
    """A line whose terminal calls fepd, or is called by it."""

    def __init__(self, test, name, keys, is_called=False):
        self.test, self.name = test, name
        self.server = Server(test) if is_called else None
        self.port = self.server.port if is_called else free_port()
        way = "connect" if is_called else "listen"
        self.config = f"[line {name}]\n{keys}\ndevice = {way}:127.0.0.1:{self.port}\n"
        self.is_2741 = "2741" in keys
        self.calls = []
        self.sent = set()

    def plug_in(self):
        server = self.server
        self.line = server.accept() if server else self.test.connect(self.port)
        self.calls.append(self.line)

    def type(self, text):
        if self.is_2741:
            ibm.take_turn(self.line, ibm.encode(text + "\n"))
        else:
            self.line.send(text + "\r")

    def printed(self):
        return {number for call in self.calls for number in numbers("out", drain(call))}


class Host:
    """Takes every call, and keeps what each brought."""

    def __init__(self, test):
        self.server = Server(test)
        self.calls = []

    def call_with(self, text):
        while select.select([self.server.socket], [], [], 0)[0]:
            self.calls.append(self.server.accept())
        return [call for call in self.calls if text in drain(call)]


class Trial:
    def __init__(self, test, seed):
        self.test = test
        self.random = random.Random(seed)
        self.numbers = itertools.count()
        self.figures = Counter()
        self.talkers = {talker: free_port() for talker in every_kind(seed)}
        self.readers = {talker: [] for talker in self.talkers}
        self.printers = [Desk(test, "caller", TELETYPE),
                         Desk(test, "called", TELETYPE, is_called=True)]
        self.hosts = {
            Desk(test, f"{name}-{kind}", f"{keys}\nhost = {name}-{kind}-host"):
            Host(test)
            for name, keys in (("tty", TELETYPE), ("2741", IBM_2741))
            for kind in ("tcp", "telnet")}
        self.watchers = []
        self.passwords = []
        self.fepd = Daemon(test, self.config())

    def config(self):
        """Each time, a spare line has another name."""
        return "".join([
            "keepalive = 1s\n",
            *(f"[line {talker.name}]\n{talker.keys}\npace = no\ntimeout = 10m\n"
              f"poll-pause = 100ms\ndevice = listen:127.0.0.1:{port}\n"
              for talker, port in self.talkers.items()),
            *(desk.config for desk in (*self.printers, *self.hosts)),
            *(f"[host {desk.name}-host]\n{desk.name.split('-')[1]} = "
              f"{host.server.address}\n" for desk, host in self.hosts.items()),
            Desk(self.test, f"spare{next(self.numbers)}", TELETYPE).config])

    def reload(self):
        self.fepd.configure(self.config())
        self.fepd.fepctl("reload")
        self.figures["reloads"] += 1

    def perhaps_reload(self):
        if self.random.random() < 0.5:
            self.reload()

    def send(self, desk):
        number = next(self.numbers)
        self.fepd.fepctl("send", desk.name, f"out{number:06}")
        desk.sent.add(number)
        return number

    def await_printing(self, desk):
        last = self.send(desk)
        wait_for(lambda: last in desk.printed(), f"output to {desk.name}")
        self.test.assertEqual(desk.sent - desk.printed(), set(), f"lost: {desk.name}")

    def read_by_clients(self, talker):
        return {number for client in self.readers[talker]
                for number in numbers("in", drain(client))}

    def await_block(self, talker):
        before = talker.acknowledged
        wait_for(lambda: talker.acknowledged > before + 1 or talker.failure,
                 f"input from {talker.name}")

    def attach(self, talker):
        self.readers[talker].append(self.fepd.attach(talker.name))
        return self.readers[talker][-1]

    def clients_vanish(self):
        talkers = self.random.sample(list(self.talkers), 3)
        for talker in talkers:
            unplug(self.attach(talker))
        self.perhaps_reload()
        for talker in talkers:
            self.await_block(talker)
            wait_for(lambda: self.fepd.station(talker.name)["clients"] == 0,
                     f"the dead client of {talker.name} to be dropped")
            self.figures["clients vanished"] += 1

    def terminals_vanish(self):
        for desk in self.printers:
            unplug(desk.line)
            self.send(desk)
        self.perhaps_reload()
        for desk in self.printers:
            if not desk.server:
                wait_for(lambda: self.fepd.line(desk.name)["state"] != "up",
                         f"the dead terminal of {desk.name} to be dropped")
            desk.plug_in()
            self.await_printing(desk)
            self.figures["terminals vanished"] += 1

    def ports_are_checked(self):
        desk = self.printers[0]
        with as_socket(desk.line) as same:
            same.shutdown(socket.SHUT_RDWR)
        wait_for(lambda: self.fepd.line(desk.name)["state"] != "up", "the hang-up")
        self.send(desk)
        for port in desk.port, self.random.choice(list(self.talkers.values())):
            for probe in self.random.sample(PROBES, len(PROBES)):
                with socket.create_connection(("127.0.0.1", port)) as check:
                    check.sendall(probe)
                self.figures["port checks"] += 1
        self.perhaps_reload()
        desk.plug_in()
        self.await_printing(desk)

    def converse(self, desk):
        """Returns the host's call. What follows a lost host may be taken as secret."""
        word = f"hello{next(self.numbers)}x"

        def heard():
            desk.type(word)
            return self.hosts[desk].call_with(word)
        return wait_for(heard, f"the host of {desk.name}")[-1]

    def plant_password(self, desk, host_dies):
        password = "".join(self.random.choices("bcdfghjkmnpqrtvz", k=12))
        call = self.converse(desk)
        mark = f"login{next(self.numbers)}x"
        call.send(f"{mark}\r\n{self.random.choice(PROMPTS)}")

        def prompted():
            if desk.is_2741 and self.fepd.station(desk.name)["queued"] > 0:
                ibm.take_turn(desk.line)
            return (mark in self.fepd.history(desk.name)
                    and self.fepd.station(desk.name)["queued"] == 0)
        wait_for(prompted, f"the prompt on {desk.name}")
        if host_dies:
            gone = f"{desk.name}-host has hung up"
            before = self.fepd.log().count(gone)
            with as_socket(call) as same:
                same.shutdown(socket.SHUT_RDWR)
            wait_for(lambda: self.fepd.log().count(gone) > before, gone)
            self.figures["hosts died"] += 1
        self.perhaps_reload()
        desk.type(password)
        self.converse(desk)
        self.test.assertEqual(self.hosts[desk].call_with(password),
                              [] if host_dies else [call], f"hosts of {desk.name}")
        self.passwords.append(password)
        self.search(desk)
        self.figures["passwords"] += 1

    def passwords_are_typed(self):
        for desk in self.hosts:
            self.plant_password(desk, host_dies=False)

    def hosts_die(self):
        for desk in self.random.sample(list(self.hosts), 2):
            self.plant_password(desk, host_dies=True)

    def search(self, desk):
        places = {
            "trace": "".join(self.fepd.trace(desk.name).split()),
            "history": self.fepd.history(desk.name),
            "queue": self.fepd.fepctl("queue", desk.name).stdout,
            "watchers": "".join(map(drain, self.watchers))}
        for name in "trace", "history", "watchers":
            self.test.assertIn("hello", places[name], name)
        self.assert_absent(places)

    def assert_absent(self, places):
        for path in self.fepd.folder.iterdir():
            if path.is_file():
                places[path.name] = path.read_bytes().decode("latin-1")
        self.test.assertEqual(
            [name for name, text in places.items()
             if any(password in text for password in self.passwords)], [], "a password")

    def begin(self):
        self.fepd.start()
        for talker, port in self.talkers.items():
            connection = socket.create_connection(("127.0.0.1", port))
            thread = threading.Thread(target=talker.serve, args=[connection])
            thread.daemon = True
            thread.start()
        for desk in (*self.printers, *self.hosts):
            desk.plug_in()
        for desk in self.printers:
            self.await_printing(desk)
        for desk in self.hosts:
            self.fepd.await_line(desk.name)
            self.watchers.append(self.test.connect(self.fepd.port))
            self.watchers[-1].send(f"watch {desk.name}\r\n")
            self.watchers[-1].expect("[watching")

    def end(self):
        for talker in self.talkers:
            self.await_block(talker)
            self.test.assertIsNone(talker.failure, talker.name)
            self.test.assertEqual(talker.interrupted, [], f"displaced: {talker.name}")
            count = talker.acknowledged
            self.attach(talker)
            wait_for(lambda: max(self.read_by_clients(talker), default=0) >= count - 1,
                     f"the input of {talker.name}")
            self.test.assertEqual(set(range(count)) - self.read_by_clients(talker),
                                  set(), f"lost: {talker.name}")
            self.figures["blocks in"] += count
        self.figures["messages out"] += sum(len(desk.sent) for desk in self.printers)
        self.fepd.stop()
        self.assert_absent({"watchers": "".join(map(drain, self.watchers))})

    def run(self, rounds):
        """A round has every kind of mishap once."""
        mishaps = [self.clients_vanish, self.terminals_vanish, self.ports_are_checked,
                   self.passwords_are_typed, self.hosts_die]
        self.begin()
        for _ in range(rounds):
            for mishap in self.random.sample(mishaps, len(mishaps)):
                mishap()
        self.end()
        return self.figures


class Mishaps(TestCase):
    def test_nothing_is_lost_and_no_password_is_found(self):
        Trial(self, seed=2741).run(rounds=1)


if __name__ == "__main__":
    main()
