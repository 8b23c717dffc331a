"""A host's own mask for a password ends with the carrier on it."""

import ibm
from harness import Server, TestCase, free_port, main, wait_for

BACK = b"\x5d"


class Masks(TestCase):
    def printed(self, kind, text):
        server, port = Server(self), free_port()
        fepd = self.daemon(
            f"[line desk]\nterminal = 2741\ncode = ebcd\npace = no\nhost = far\n"
            f"device = listen:127.0.0.1:{port}\n[host far]\n{kind} = {server.address}")
        line = self.connect(port)
        ibm.take_turn(line)
        server.accept().send(text)
        wait_for(lambda: fepd.station("desk")["queued"] > 0, "the prompt")
        line.send(ibm.D + ibm.C)
        line.expect(ibm.encode("cccccc"))
        return line.expect(ibm.C)

    def test_the_last_move_back_is_sent_and_no_blot_follows(self):
        for kind, text in (("tcp", "ENTER PASSWORD:\r\naaaaaa\rcccccc\r"),
                           ("telnet", "key\r\naaaaaa\r\0cccccc\r\0"),
                           ("tcp", "Password: aaaaaa\b\b\b\b\b\bcccccc\b\b\b\b\b\b")):
            with self.subTest(text):
                self.assertEqual(self.printed(kind, text), BACK * 6 + ibm.C)


if __name__ == "__main__":
    main()
