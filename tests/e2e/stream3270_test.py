"""Seeded data streams leave the same buffer behind fepd as in s3270 by itself."""

import random
import shutil
import subprocess
import unittest

from harness import (BUILD, Server, TestCase, free_port, listens_on_loopback, main,
                     wait_for)
from s3270 import Display

SIZE = 1920
EOR = b"\xff\xef"
PT, GE, SBA, EUA, IC, SF, SA, SFE, MF, RA = (
    bytes([code]) for code in b"\x05\x08\x11\x12\x13\x1d\x28\x29\x2c\x3c")
SIX_BITS = (" ABCDEFGHI¢.<(+|&JKLMNOPQR!$*);¬-/STUVWXYZ¦,%_>?0123456789:#@'=\""
            .encode("cp037"))
FORMATS = b"\x00\x0c\x15\x19\x1c\x1e"
CONTROLS = b"\x01\x02\x03\x0d\x10\x1f\x25\x26\x27\x2d\x32\x37\x3d\x3f\xff"


class Streams(random.Random):
    def address(self):
        """Most are near the screen's ends, so that orders meet and wrap."""
        at = (self.randrange(-12, 12) % SIZE if self.random() < 0.8
              else self.randrange(SIZE + 20))
        return self.choice([bytes([SIX_BITS[at >> 6], SIX_BITS[at & 63]]),
                            at.to_bytes(2, "big")])

    def character(self):
        return self.choice(
            [bytes([self.randrange(0x40, 0xff)])] * 5
            + [bytes([self.choice(FORMATS)]), bytes([self.choice(CONTROLS)]),
               GE + b"\xad"])

    def attribute(self):
        return bytes([self.choice([self.choice(SIX_BITS), self.randrange(256)])])

    def pairs(self):
        pairs = self.sample([b"\xc0" + self.attribute(), b"\x41\xf2", b"\x42\xf4"],
                            self.randrange(4))
        return bytes([len(pairs)]) + b"".join(pairs)

    def order(self):
        # At EUA, s3270 goes by the field that the last SBA or SF found.
        return self.choice([
            PT, PT, PT, IC, SBA + self.address(), SBA + self.address(),
            SF + self.attribute(), SFE + self.pairs(), MF + self.pairs(),
            SBA + self.address() + MF + self.pairs(), SA + b"\x42\xf2",
            RA + self.address() + self.character(),
            SBA + self.address() + EUA + self.address(),
            self.character(), self.character(), self.character() * 3])

    def command(self, writes, erase_unprotected):
        if self.random() < 0.1:
            return erase_unprotected
        orders = (self.order() for _ in range(self.choice([3, 10, 30, 300])))
        return bytes([self.choice(writes), self.choice(b"\xc2\xc3")]) + b"".join(orders)

    def structured_field(self):
        field = (b"\x03\x00" if self.random() < 0.1
                 else b"\x40\x00" + self.command(b"\xf1\xf1\xf5\x7e", b"\x6f"))
        return (len(field) + 2).to_bytes(2, "big") + field

    def record(self):
        if self.random() < 0.2:
            return b"\xf3" + self.structured_field() + self.structured_field()
        return self.command(b"\x01\xf1\xf1\xf1\x05\xf5\x0d\x7e",
                            self.choice([b"\x0f", b"\x6f"]))


def buffer_after(host, record):
    """The cursor and cells, with stand-ins for the characters that a 3277 lacks."""
    host.send(record.replace(b"\xff", b"\xff\xff") + EOR + b"\xf2" + EOR)
    reply = b""
    while (len(reply) - len(reply[:-1].rstrip(b"\xff"))) % 2 or not reply:
        reply += host.expect(EOR)
    codes = iter(reply[1:-2].replace(b"\xff\xff", b"\xff"))
    cells = {"cursor": (next(codes) & 63) << 6 | next(codes) & 63}
    for at, code in enumerate(codes):
        if code == SF[0]:
            cells[at] = f"field {next(codes) & 0x3d:02x}"
        elif code == GE[0]:
            next(codes)
            cells[at] = "6f"
        else:
            cells[at] = "40" if code in CONTROLS else f"{code:02x}"
    assert len(cells) == SIZE + 1, reply.hex(" ")
    return cells


@unittest.skipUnless(shutil.which("s3270"), "needs s3270")
class Comparison(TestCase):
    RECORDS = 80

    def answer(self, server):
        host = server.accept()
        host.send(b"\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0")
        host.expect(b"\xff\xf0")
        host.send(b"\xff\xfd\x19\xff\xfb\x19\xff\xfd\x00\xff\xfb\x00")
        host.expect(b"\xff\xfd\x00")
        return host

    def direct(self):
        server = Server(self)
        self.spawn("s3270", "-model", "3278-2", server.address, stdin=subprocess.PIPE,
                   stdout=subprocess.DEVNULL)
        return self.answer(server)

    def reduced(self, with_s3270):
        server, line, port = Server(self), free_port(), free_port()
        fepd = self.daemon(
            f"[line c]\nterminal = 3270\ndevice = listen:127.0.0.1:{line}\npace = no\n"
            "block-size = 256\n[station d]\nline = c\naddress = 0:0\n"
            f"host = h\n[host h]\ntn3270 = {server.address}\n")
        self.spawn(BUILD / "fepterm", "-t", "3270", "--fast",
                   *(["--tn3270", f"127.0.0.1:{port}"] if with_s3270 else []),
                   f"127.0.0.1:{line}", stdin=subprocess.PIPE,
                   stdout=subprocess.DEVNULL)
        if with_s3270:
            wait_for(lambda: listens_on_loopback(port), "fepterm")
            Display(self, port)
        wait_for(lambda: fepd.station("d")["state"] == "up", "the display")
        while True:  # a call made before the device's status was known may be dropped
            try:
                host = self.answer(server)
                buffer_after(host, b"\xf5\xc3")
                return host
            except (AssertionError, ConnectionError):
                continue

    def compare(self, reduced, seed):
        direct, streams = self.direct(), Streams(seed)
        buffer_after(direct, b"\xf5\xc3")
        for number in range(self.RECORDS):
            record = streams.record()
            wanted, got = buffer_after(direct, record), buffer_after(reduced, record)
            wrong = [(at, wanted[at], got[at]) for at in got if got[at] != wanted[at]]
            self.assertFalse(wrong[:8], f"record {number}: {record.hex(' ')}")

    def test_s3270_behind_the_cluster(self):
        self.compare(self.reduced(with_s3270=True), seed=1)

    def test_the_simulated_display(self):
        self.compare(self.reduced(with_s3270=False), seed=2)


if __name__ == "__main__":
    main()
