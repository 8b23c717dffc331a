"""Terminals that outlive the daemon, one for each block discipline.

Each sends numbered messages, and keeps one until it hears it acknowledged. Each
notes the numbers in the blocks that it accepts. They share nothing with fepd.
"""

import random
import re
import select
from collections import Counter

import ibm
from td820 import ACK, ENQ, EOT, ETX, SOH, STX, even_parity, lrc

THINKING_TIME = 0.02


def numbers(prefix, text):
    return [int(digits) for digits in re.findall(prefix + r"(\d{6})", text)]


class Survivor:
    """A subclass gives its `keys`, and an exchange() that answers the host once."""

    drops_repeats = False

    def __init__(self, name, keys, seed):
        self.name = name
        self.keys = f"{self.keys}\n{keys}"
        self.random = random.Random(f"{seed} {name}")
        self.acknowledged = 0
        self.talkative = True
        self.lives = []  # for each connection, the blocks that it accepted
        self.interrupted = []  # the message in hand at the end of each connection
        self.failure = None

    def serve(self, connection):
        """Returns when the daemon has gone."""
        self.lives.append([])
        self.pending = b""
        try:
            with connection as self.socket:
                while True:
                    self.exchange()
        except ConnectionError:
            self.interrupted.append(self.acknowledged)
        except Exception as failure:
            self.failure = failure

    def read(self, count=1):
        while len(self.pending) < count:
            if not (data := self.socket.recv(65536)):
                raise ConnectionError
            self.pending += data
        data, self.pending = self.pending[:count], self.pending[count:]
        return data

    def read_through(self, ends):
        data = self.read()
        while data[-1] not in ends:
            data += self.read()
        return data

    def send(self, data):
        self.socket.sendall(data)

    def line_is_free(self):
        return not (self.pending or select.select(
            [self.socket], [], [], self.random.uniform(0, THINKING_TIME))[0])

    def wants_to_send(self):
        return self.talkative and self.random.random() < 0.5

    def message(self):
        return f"in{self.acknowledged:06}"

    def accept(self, text):
        if found := numbers("out", text):
            self.lives[-1].append(found)

    def heard(self):
        return [n for life in self.lives for block in life for n in block]


class Ibm2740(Survivor):
    """With station control or transmit control: it speaks when it is called."""

    keys = "terminal = 2740\ncode = ebcd\nchecking = yes"

    def exchange(self):
        call = self.read_through(ibm.D + ibm.SP)
        if call.endswith(ibm.D):
            self.receive()
        elif ibm.S in call:
            self.send(ibm.Y)
        elif self.wants_to_send():
            self.transmit()
        else:
            self.send(ibm.N if ibm.encode("a") in call else ibm.D + ibm.C)

    def receive(self):
        while (block := self.read_through(ibm.B + ibm.C)).endswith(ibm.B):
            assert not (lrc(block)[0] ^ self.read()[0]) & 0x3F, block
            self.accept(ibm.decode(block))
            self.send(ibm.Y)

    def transmit(self):
        self.send(ibm.D + ibm.block(self.message() + "\n"))
        answer = self.read_through(ibm.Y + ibm.N + ibm.D)[-1:]
        if answer == ibm.D:  # the host bid too, and a sender cannot print
            self.read_through(ibm.B)
            answer = self.read(2)[1:]
        if answer not in ibm.Y + ibm.N:  # too late to yield, it sends its block again
            self.pending = answer + self.pending
            return self.receive()
        self.acknowledged += answer == ibm.Y
        self.send(ibm.C)


class Ibm2740Contention(Ibm2740):
    def exchange(self):
        if self.line_is_free():
            if self.wants_to_send():
                self.transmit()
        elif self.read() == ibm.D:
            self.receive()


class Td820(Survivor):
    """Multipoint, strapped for transmission numbers."""

    keys = "terminal = td820\naddress = 1A\npaging = no\ntransmit-range = typed"
    drops_repeats = True

    def read(self, count=1):
        return bytes(byte & 0x7F for byte in super().read(count))

    def send(self, data):
        super().send(even_parity(data))

    def exchange(self):
        call = self.read_through(ENQ + SOH)
        if call.endswith(SOH):
            self.receive()
        elif call.endswith(b"q" + ENQ):
            self.send(ACK)
        else:
            self.answer_poll()

    def answer_poll(self):
        if not self.wants_to_send() or self.transmit():
            self.send(EOT)

    def receive(self):
        block = self.read_through(ETX)
        assert self.read() == lrc(block), block
        self.accept(block.decode())
        self.send(ACK)

    def heading(self):
        return SOH + b"1A%d" % (self.acknowledged % 2) + STX

    def transmit(self):
        block = self.heading() + self.message().encode() + ETX
        self.send(block + lrc(block[1:]))
        accepted = self.read() == ACK
        self.acknowledged += accepted
        return accepted


class Td820PointToPoint(Td820):
    def exchange(self):
        if self.line_is_free():
            if self.wants_to_send():
                self.send(ENQ)
                self.read_through(ACK)
                self.transmit()
                self.send(EOT)
        elif self.read() == ENQ:
            self.send(ACK)
            while self.read_through(SOH + EOT).endswith(SOH):
                self.receive()


class Td820As2260(Td820):
    drops_repeats = False

    def heading(self):
        return STX + b"A"

    def exchange(self):
        if self.read_through(b" @").endswith(b" "):
            self.answer_poll()
        else:
            self.send(ACK)
            self.read_through(STX)
            self.receive()


class Bisync(Survivor):
    """A TD820 in EBCDIC: unit 0, device 0."""

    keys = "procedure = bsc\ncode = ebcdic\naddress = 0:0"
    heading = b""
    ACK0, ACK1, EOT, ENQ, SYN, PAD = (
        bytes.fromhex(code) for code in ("1070", "1061", "37", "2D", "3232", "FF"))

    @staticmethod
    def crc(data):
        crc = 0
        for byte in data:
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
        return crc.to_bytes(2, "little")

    def say(self, content):
        self.send(self.SYN + content + self.PAD)

    def hear(self):
        assert self.read(2) == self.SYN
        content = self.read()
        if content == STX:
            content += self.read_through(ETX)
            assert self.read(2) == self.crc(content[1:]), content
        return content + self.read_through(self.PAD)[:-1]

    def exchange(self):
        call = self.hear()
        if call.startswith(STX):
            self.display(call[1:-1])
            self.say(self.ACK1)
        elif call.startswith(b"\x60\x60"):
            self.say(self.ACK0)
        elif call.endswith(self.ENQ):
            if not self.wants_to_send() or self.transmit():
                self.say(self.EOT)

    def display(self, text):
        self.accept(text.decode("cp037"))

    def transmit(self):
        block = b"\x40\x40" + self.heading + self.message().encode("cp037") + ETX
        self.say(STX + block + self.crc(block))
        accepted = self.hear() == self.ACK1
        self.acknowledged += accepted
        return accepted


class Ibm3270(Bisync):
    """It keeps a screen, since a row that scrolls is painted again but is no repeat."""

    heading = bytes.fromhex("7D 5B 61 11 5B 61")  # Enter, and the field on row 23
    CELLS = 1920
    screen = bytes(CELLS)

    def wants_to_send(self):
        return super().wants_to_send() or "MORE..." in self.screen.decode("cp037")

    def display(self, text):
        def address():
            return (next(orders) & 0x3F) << 6 | next(orders) & 0x3F

        cells = bytearray(self.CELLS if text[1] == 0xF5 else self.screen)
        orders, at = iter(text[3:]), 0
        for order in orders:
            if order == 0x11:  # set buffer address
                at = address()
            elif order in (0x3C, 0x12):  # repeat, or erase, to an address
                count = (address() - at - 1) % self.CELLS + 1
                fill = next(orders) if order == 0x3C else 0
                for _ in range(count):
                    cells[at], at = fill, (at + 1) % self.CELLS
            elif order != 0x13:  # insert cursor
                cells[at] = next(orders) if order == 0x1D else order
                at = (at + 1) % self.CELLS
        before, after = (Counter(numbers("out", screen.decode("cp037")))
                         for screen in (self.screen, cells))
        self.screen = bytes(cells)
        self.accept("".join(f"out{n:06}" for n in (after - before).elements()))


def every_kind(seed):
    return [kind(name, keys, seed) for kind, name, keys in (
        (Ibm2740, "2740-station", "address = A"),
        (Ibm2740, "2740-transmit", "procedure = transmit-control"),
        (Ibm2740Contention, "2740-contention", "procedure = contention"),
        (Td820, "td820-multipoint", ""),
        (Td820PointToPoint, "td820-dedicated", "procedure = dedicated"),
        (Td820PointToPoint, "td820-switched", "procedure = switched"),
        (Td820As2260, "td820-2260", "procedure = 2260"),
        (Bisync, "td820-bsc", "terminal = td820\npaging = no\ntransmit-range = typed"),
        (Ibm3270, "3270", "terminal = 3270\nblock-size = 4096"))]
