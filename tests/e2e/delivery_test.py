"""Output is delivered only once the far end's TCP has acknowledged it."""

import socket
import struct

import ibm
from harness import Server, TestCase, free_port, main, wait_for
from vanish import reappear, vanish

TTY = "terminal = tty\nparity = none\npace = no"
FAMILIES = {
    "tty": (TTY, str.encode),
    "paced": ("terminal = tty\nparity = none\nspeed = 9600", str.encode),
    "bridge": ("terminal = tty\ncode = binary", str.encode),
    "tmx424": ("terminal = tty\nprocedure = tmx424\npace = no",
               lambda text: bytes(c | (c.bit_count() & 1) << 7 for c in text.encode())),
    "2741": ("terminal = 2741\ncode = ebcd\npace = no\nkeyboard = locked", ibm.encode),
}


class Delivery(TestCase):
    def start(self, keys, dials=False):
        """Returns a function that brings a new far end."""
        server, port = Server(self), free_port()
        device = f"connect:{server.address}" if dials else f"listen:127.0.0.1:{port}"
        self.port = port
        self.fepd = self.daemon(f"[line t]\ndevice = {device}\n{keys}")

        def plug_in():
            far = server.accept() if dials else self.connect(port)
            far.socket = self.enterContext(socket.socket(fileno=far.fd))
            self.addCleanup(far.socket.detach)
            if "2741" in keys:
                far.send(ibm.D + ibm.C)
            self.fepd.await_line("t")
            return far
        return plug_in

    def send_into_the_void(self, far, text):
        vanish(far.socket)
        before = self.fepd.line("t")["bytes_out"]
        self.fepd.fepctl("send", "t", text)
        wait_for(lambda: self.fepd.line("t")["bytes_out"] >= before + len(text),
                 "the write")
        self.assertGreaterEqual(self.fepd.station("t")["queued"], len(text))
        self.assertNotIn(text, self.fepd.history("t"))

    def reset(self, far):
        far.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER,
                              struct.pack("ii", 1, 0))
        far.socket.detach()
        far.close()
        self.fepd.await_log("the far end has gone")

    def check_rewinding(self, family, dials=False):
        keys, encode = FAMILIES[family]
        plug_in = self.start(keys, dials)
        far = plug_in()
        self.fepd.fepctl("send", "t", "first")
        far.expect(encode("first"))
        self.fepd.await_history("t", "first")
        self.send_into_the_void(far, "second")
        self.reset(far)
        self.assertNotIn(encode("first"), plug_in().expect(encode("second")))
        wait_for(lambda: self.fepd.station("t")["queued"] == 0, "the delivery")
        self.assertEqual(self.fepd.history("t").count("second"), 1)

    def test_every_family_sends_again_what_was_not_acknowledged(self):
        for family in FAMILIES:
            with self.subTest(family):
                self.check_rewinding(family)

    def test_a_line_that_dials_does_too(self):
        self.check_rewinding("tty", dials=True)

    def test_a_late_acknowledgement_delivers_once_across_a_reload(self):
        far = self.start(TTY)()
        self.send_into_the_void(far, "slow")
        self.fepd.configure(f"[line t]\ndevice = listen:127.0.0.1:{self.port}\n"
                            f"{TTY}\nwidth = 60")
        self.fepd.fepctl("reload")
        reappear(far.socket)
        self.fepd.await_history("t", "slow")
        self.fepd.fepctl("send", "t", "end")
        self.assertEqual(far.expect("end").count(b"slow"), 1)

    def test_strays_take_nothing_and_give_nothing(self):
        plug_in = self.start(TTY)
        self.fepd.fepctl("send", "t", "waiting")
        self.connect(self.port).close()
        for opening in (b"GET / HTTP/1.1\r\n\r\n", b"SSH-2.0-OpenSSH_9.2\r\n",
                        b"\x16\x03\x01\x02\x00\x01"):
            stray = self.connect(self.port)
            stray.send(opening)
            self.assertEqual(stray.expect_end(), b"")
        self.assertEqual(self.fepd.line("t")["bytes_in"], 0)
        plug_in().expect("waiting")


if __name__ == "__main__":
    main()
