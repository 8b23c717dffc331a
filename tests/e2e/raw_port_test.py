"""A station's raw-port: plain TCP."""

import random
import socket
import threading

from harness import TestCase, free_port, main, wait_for


class RawPort(TestCase):
    def line(self, keys=""):
        port, self.port = free_port(), free_port()
        self.config = (
            f"[line t]\nterminal = tty\ndevice = listen:127.0.0.1:{port}\npace = no\n"
            f"transcript = no\nraw-port = 127.0.0.1:{self.port}\n"
            + (keys or "parity = none"))
        self.fepd = self.daemon(self.config)
        terminal = self.connect(port)
        self.fepd.await_line("t")
        return terminal

    def send(self, *jobs):
        for job in jobs:
            with socket.create_connection(("127.0.0.1", self.port)) as sender:
                sender.sendall(job)

    def test_a_file_is_read_as_send_reads_it(self):
        terminal = self.line()
        self.send("é\r\nb\r\n".encode("utf-16"), b"\xff\xe9\rc", b"d\x03\x15e\r\n\x1a")
        self.assertEqual(terminal.read(17), b"e\r\nb\r\nye\r\nc\r\nde\r\n")

    def test_a_pause_sends_part_of_a_line_and_no_telnet_comes_back(self):
        terminal = self.line()
        client = self.connect(self.port)
        client.send(b"name? \xc3")
        self.assertEqual(terminal.read(6), b"name? ")
        terminal.send(b"Al\r")
        self.assertEqual(client.read(3), b"Al\n")
        client.send(b"\xa9\n")
        self.assertEqual(terminal.read(3), b"e\r\n")

    def test_senders_that_write_and_close_lose_nothing(self):
        terminal = self.line()
        terminal.send(b"unread\r")
        wait_for(lambda: self.fepd.station("t")["unread"], "the input")
        jobs = [b"".join(b"job %d line %d\n" % (job, line) for line in range(count))
                for job, count in enumerate((20000, 3, 5000))]
        sender = threading.Thread(target=self.send, args=jobs, daemon=True)
        sender.start()
        expected = b"".join(jobs).replace(b"\n", b"\r\n")
        self.assertTrue(terminal.read(len(expected)) == expected)
        sender.join()

    def test_a_binary_line_passes_every_byte_both_ways(self):
        terminal = self.line("code = binary")
        data = bytes(range(256)) + b"\xff\xff\r\0\xff\xfb\x01"
        client = self.connect(self.port)
        client.send(data)
        self.assertEqual(terminal.read(len(data)), data)
        terminal.send(data)
        self.assertEqual(client.read(len(data)), data)

    def test_a_binary_job_is_whole_before_the_next(self):
        terminal = self.line("code = binary")
        jobs = [b"job" + random.Random(1).randbytes(6 << 20), b"second"]
        sender = threading.Thread(target=self.send, args=jobs, daemon=True)
        sender.start()
        self.assertTrue(terminal.read(sum(map(len, jobs))) == b"".join(jobs))
        sender.join()

    def test_a_browser_and_a_file_that_is_no_text_are_refused(self):
        terminal = self.line()
        self.send(b"POST / HTTP/1.1\r\n\r\nevil\n", b"good\n\x01\0\0\xff\nlost\n")
        self.fepd.await_log("line 2: a NUL byte")
        self.send(b"next\n")
        self.assertEqual(terminal.read(12), b"good\r\nnext\r\n")

    def test_a_reload_can_make_a_raw_port_of_a_port(self):
        terminal = self.line()
        self.fepd.configure(self.config.replace("raw-port", "port"))
        self.fepd.fepctl("reload")
        self.assertEqual(self.connect(self.port).read(1), b"\xff")
        self.fepd.configure(self.config)
        self.fepd.fepctl("reload")
        self.send(b"\xff\xe9\n")
        self.assertEqual(terminal.read(4), b"ye\r\n")


if __name__ == "__main__":
    main()
