"""Binary lines, and lines whose input comes key by key, as a client sees them."""

import random
import threading

from harness import TestCase, free_port, main, wait_for

EVERY_BYTE = bytes(range(256))
OFFERS = b"\xff\xfb\x01\xff\xfb\x03"
BINARY = b"\xff\xfb\x00\xff\xfd\x00"


def doubled(data):
    return data.replace(b"\xff", b"\xff\xff")


class Line(TestCase):
    def start(self, keys):
        self.device, self.port = free_port(), free_port()
        self.fepd = self.daemon(
            f"[line t]\nterminal = tty\ndevice = listen:127.0.0.1:{self.device}\n"
            f"port = 127.0.0.1:{self.port}\npace = no\n{keys}")

    def plug_in(self):
        far = self.connect(self.device)
        self.fepd.await_line("t")
        return far

    def watch(self):
        watcher = self.connect(self.fepd.port)
        watcher.send("watch t\r\n")
        watcher.expect("[watching")
        return watcher


class Binary(Line):
    def direct(self):
        client = self.connect(self.port)
        self.assertEqual(client.read(12), OFFERS + BINARY)
        return client

    def test_every_value_passes_a_direct_port(self):
        self.start("code = binary")
        far, client = self.plug_in(), self.direct()
        data = EVERY_BYTE + b"\r\0\r\n"
        client.send(doubled(data))
        self.assertEqual(far.read(len(data)), data)
        far.send(data)
        self.assertEqual(client.read(len(data) + 1), doubled(data))

    def test_the_prompt_is_left_and_regained_within_one_write(self):
        self.start("code = binary")
        far, client = self.plug_in(), self.connect(self.fepd.port)
        client.send(b"t\r\n\x80\x03\r\n\x7f\x18list\r\nt\r\nz")
        self.assertEqual(far.read(6), b"\x80\x03\r\n\x7fz")
        client.expect(BINARY)
        client.expect("t  up")

    def test_brk_is_a_break_between_its_neighbours(self):
        self.start("code = binary")
        far = self.plug_in()
        self.direct().send(b"a\xff\xf3z")
        self.assertEqual(far.read(2), b"az")
        trace = self.fepd.trace("t")
        self.assertRegex(trace, r"(?is)(a|61).*break.*(z|7a)")

    def test_watchers_and_history_are_escaped(self):
        self.start("code = binary")
        far, watcher = self.plug_in(), self.watch()
        far.send(b"a\x1b[2J\x9b\n")
        watcher.expect("< a\\x1b[2J\\x9b\r\n")
        self.assertIn("a\\x1b[2J\\x9b", self.fepd.history("t"))
        self.assertEqual(self.fepd.station("t")["unread"], 7)

    def test_a_bridge_stores_only_messages(self):
        self.start("code = binary\ntranscript = no")
        self.direct().send(b"\x80\x81passing")
        wait_for(lambda: self.fepd.station("t")["queued"] == 9, "the bytes")
        self.fepd.fepctl("send", "t", "kept")
        self.fepd.kill()
        with self.fepd.open_database() as database:
            self.assertNotIn(b"passing".hex().upper(), "".join(database.iterdump()))
        self.fepd.start()
        self.assertEqual(self.plug_in().read(5), b"kept\n")
        wait_for(lambda: self.fepd.station("t")["queued"] == 0, "delivery")
        self.fepd.stop()
        self.assertEqual(self.fepd.start().station("t")["queued"], 0)

    def test_fast_senders_are_held_back_and_lose_nothing(self):
        self.start("code = binary\ntranscript = no")
        far, client = self.plug_in(), self.direct()
        down, up = (random.Random(seed).randbytes(16 << 20) for seed in (1, 2))
        heard = {}

        def read(channel, count):
            heard[channel] = channel.read(count)

        def begin(*jobs):
            threads = [threading.Thread(target=job[0], args=job[1:], daemon=True)
                       for job in jobs]
            for thread in threads:
                thread.start()
            return threads

        def is_full():
            station = self.fepd.station("t")
            return station["unread"] >= 1 << 20 and station["queued"] >= 1 << 16

        threads = begin((client.send, doubled(down)), (far.send, up))
        wait_for(is_full, "both queues to fill")
        threads += begin((read, far, len(down)), (read, client, len(doubled(up))))
        for thread in threads:
            thread.join(60)
        self.assertTrue(heard[far] == down)
        self.assertTrue(heard[client] == doubled(up))


class Characters(Line):
    def test_keys_appear_as_struck_and_rubout_erases(self):
        self.start("echo = no")
        far, client = self.plug_in(), self.fepd.attach("t")
        client.expect("prompt]\r\n")
        for key, shown in [(b"\x7fA", b"A"), (b"\x1b\x7f", b"\b \b"), (b"B", b"B"),
                           (b"\r", b"\r\n"), (b"\nC", b"C")]:
            far.send(key)
            self.assertEqual(client.read(len(shown)), shown)

    def test_an_echo_of_each_key_still_reads_as_lines(self):
        self.start("echo = no")
        far, watcher = self.plug_in(), self.watch()
        for key, printed in ("H", b"H"), ("I", b"\xc9"), ("\r", b"\n"):
            far.send(key)
            client = self.connect(self.port)
            client.expect(key)
            client.send(key)
            client.close()
            far.expect(printed)
        watcher.expect("< HI\r\n> HI\r\n")
        self.assertRegex(self.fepd.history("t"), r"^.* in +HI\n.* out +HI\n$")


if __name__ == "__main__":
    main()
