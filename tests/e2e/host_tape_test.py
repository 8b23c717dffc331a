"""A host reads a paper tape from a Model 33 on a text line."""

import time

from harness import Server, TestCase, free_port, main


class HostTape(TestCase):
    def start(self, keys=""):
        port, server = free_port(), Server(self)
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\nmodel = asr33\nanswer-back = no\npace = no\n"
            f"parity = none\nfill = 0\ndevice = listen:127.0.0.1:{port}\nhost = h\n"
            f"[host h]\ntcp = {server.address}\n{keys}\n")
        self.terminal = self.connect(port)
        self.host = server.accept()

    def assert_reads(self, tape):
        self.host.send(b"TAPE\r\n\x91")
        self.terminal.expect(b"TAPE\r\n\x11")
        self.terminal.send(tape)
        self.assertEqual(self.host.read(len(tape)), tape)

    def test_every_frame_passes_between_dc1_and_dc3(self):
        self.start()
        self.assert_reads(bytes(20) + bytes(range(256)) + b"\r\n..fep\r..bar \0\0")
        self.host.send(b"\x13")
        self.assertEqual(self.terminal.read(1), b"\x13")

    def test_no_frame_is_an_interrupt_that_overtakes_the_others(self):
        self.start("char-delay = 10ms")
        self.assert_reads(b"ABCDEF\3GH ..int IJ")

    def test_stopping_the_reader_does_not_lock_the_keyboard(self):
        self.start()
        self.assert_reads(b"10 END\r\n")
        self.host.send(b"\x13")
        self.terminal.expect(b"\x13")
        time.sleep(1.2)  # until then, what comes is the reader's overrun
        self.terminal.send("1")
        self.assertEqual(self.host.read(1), b"1")

    def test_neither_a_message_nor_utf8_starts_the_reader(self):
        self.start()
        self.host.send("a\u2011b\r\n".encode())
        self.assertEqual(self.terminal.read(5), b"A-B\r\n")
        self.fepd.fepctl("send", "t", "c\x11d")
        self.assertEqual(self.terminal.read(4), b"CD\r\n")
        self.terminal.send(b"\xb1")
        self.assertEqual(self.host.read(1), b"1")


if __name__ == "__main__":
    main()
