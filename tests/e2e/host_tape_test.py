"""A host reads a paper tape from a Model 33 on a text line."""

from harness import Server, TestCase, free_port, main


class HostTape(TestCase):
    def setUp(self):
        port, server = free_port(), Server(self)
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\nmodel = asr33\nanswer-back = no\npace = no\n"
            f"parity = none\nfill = 0\ndevice = listen:127.0.0.1:{port}\nhost = h\n"
            f"[host h]\ntcp = {server.address}\n")
        self.terminal = self.connect(port)
        self.host = server.accept()

    def test_every_frame_passes_between_dc1_and_dc3(self):
        tape = bytes(20) + bytes(range(256)) + b"\r\n..fep\r..bar \0\0"
        self.host.send(b"TAPE\r\n\x91")
        self.terminal.expect(b"TAPE\r\n\x11")
        self.terminal.send(tape)
        self.assertEqual(self.host.read(len(tape)), tape)
        self.host.send(b"\x13")
        self.assertEqual(self.terminal.read(1), b"\x13")

    def test_neither_a_message_nor_utf8_starts_the_reader(self):
        self.host.send("a\u2011b\r\n".encode())
        self.assertEqual(self.terminal.read(5), b"A-B\r\n")
        self.fepd.fepctl("send", "t", "c\x11d")
        self.assertEqual(self.terminal.read(4), b"CD\r\n")
        self.terminal.send(b"\xb1")
        self.assertEqual(self.host.read(1), b"1")


if __name__ == "__main__":
    main()
