"""terminal = tty, as literal bytes on a socket."""

import random
import threading

from harness import TestCase, free_port, main, wait_for


class Tty(TestCase):
    def line(self, keys):
        port = free_port()
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\ndevice = listen:127.0.0.1:{port}\n"
            f"pace = no\n{keys}")
        terminal = self.connect(port)
        self.fepd.await_line("t")
        return terminal

    def test_an_asr33_answers_back_and_converses(self):
        terminal = self.line("parity = none\nmodel = asr33")
        self.assertEqual(terminal.read(1), b"\x05")
        terminal.send(b"\r\n\x7fMUSEUM 33\r\n")
        self.fepd.fepctl("send", "t", "Café")
        self.assertEqual(terminal.read(8), b"CAFE\r\n\0\0")
        self.assertIn("MUSEUM 33", self.fepd.fepctl("status", "t").stdout)
        client = self.fepd.attach("t")
        terminal.send(b"HI\r")
        client.expect("HI\r\n")

    def test_binary_loses_nothing_while_nobody_reads(self):
        port = free_port()
        terminal = self.line(
            f"code = binary\ntranscript = no\nport = 127.0.0.1:{port}")
        data = random.Random(1).randbytes(2 << 20).hex().encode()
        sender = threading.Thread(target=terminal.send, args=(data,), daemon=True)
        sender.start()
        wait_for(lambda: self.fepd.line("t")["bytes_in"] >= 1 << 20, "a full queue")
        client = self.connect(port)
        client.expect(data[:16])
        self.assertTrue(client.read(len(data) - 16) == data[16:])
        sender.join()


if __name__ == "__main__":
    main()
