"""The terminal's end of a Burroughs line, in literal bytes and nothing of fepd's."""

import functools
import operator

from harness import SOURCE

SOH, STX, ETX, EOT, ENQ, ACK = (bytes([code]) for code in range(1, 7))
NAK = b"\x15"

# As they are on the line, with parity: a poll of station 1A, and two answers to it.
POLL = bytes.fromhex("84 B1 41 F0 05")
NOTHING = b"\x84"
HI = bytes.fromhex("81 B1 41 82 48 C9 03 F0")

# The shipped form, and what an operator might send back.
ORDER = SOURCE / "etc" / "order.form"
PIN = "K7QZ"
FILLED_IN = f"{'ACME':30}{'B-17':12}{'250':>10}Y{PIN:6}"


def even_parity(data):
    return bytes(byte | byte.bit_count() % 2 << 7 for byte in data)


def lrc(data):
    return bytes([functools.reduce(operator.xor, data)])


def message(address, text):
    block = address + STX + text + ETX
    return SOH + block + lrc(block)


class Terminal:
    """Station 1A on a multipoint line."""

    def __init__(self, line):
        self.line = line

    def send(self, data):
        self.line.send(even_parity(data))

    def read_through(self, ends):
        data = b""
        while not data or data[-1] not in ends:
            data += bytes([self.line.read(1)[0] & 0x7F])
        return data

    def await_message(self):
        """Returns the text of the host's next message, and does not answer it."""
        while not (data := self.read_through(ENQ + ETX)).endswith(ETX):
            self.send(ACK if data.endswith(b"q" + ENQ) else EOT)
        self.line.read(1)
        self.number = data[data.index(STX) - 1]  # if the host sends them
        return data[data.index(STX) + 1:-1]

    def receive(self):
        text = self.await_message()
        self.send(ACK)
        return text

    def transmit(self, text):
        while not self.read_through(ENQ).endswith(b"p" + ENQ):
            self.send(NAK)
        self.answer_poll(text)

    def answer_poll(self, text):
        self.send(message(b"1A", text.encode()))
        self.read_through(ACK)
        self.send(EOT)
