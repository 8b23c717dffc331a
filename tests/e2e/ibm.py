"""The terminal's end of an IBM line, in literal EBCD bytes and nothing of fepd's."""

D, C, B, Y, N, S = (bytes([byte]) for byte in b"\x34\x7c\x5e\x37\x01\x76")
SP, NL, IL, BREAK = b"\x40", b"\x6d", b"\x3d", b"\x00"

# It never gives up on a slow test.
CHECKED_2740 = ("terminal = 2740\ncode = ebcd\naddress = A\nchecking = yes\n"
                "pace = no\ntimeout = 1m")

CHART = {" 1234567890": 0x00, "@/stuvwxyz": 0x10, "-jklmnopqr": 0x20,
         "&abcdefghi": 0x30}


def uart_byte(value):
    mirrored = int(f"{value:06b}"[::-1], 2)
    return mirrored if bin(value).count("1") % 2 else mirrored | 0x40


BYTES = {sign: uart_byte(zone + digit)
         for row, zone in CHART.items() for digit, sign in enumerate(row)}
BYTES["\n"] = NL[0]
SIGNS = {byte: sign for sign, byte in BYTES.items()}


def encode(text):
    return bytes(BYTES[sign] for sign in text)


POLL = C + encode("a") + SP


def decode(data):
    """What the bytes print; controls and idles print nothing."""
    return "".join(SIGNS.get(byte, "") for byte in data)


def block(text, error=0):
    data = encode(text) + B
    lrc = error
    for byte in data:
        lrc ^= byte
    return data + bytes([lrc])


def accept_output(line, address="a"):
    """A 2740 at A has nothing for each poll, until the host calls `address`."""
    while (call := line.expect(SP)).endswith(POLL):
        line.send(N)
    assert call == C + S + encode(address) + SP, call
    line.send(Y)


def take_turn(line, keys=b""):
    """A 2741's operator types `keys` and ends; returns what the host then prints."""
    line.send(D + keys + C)
    line.expect(D)
    return decode(line.expect(C))
