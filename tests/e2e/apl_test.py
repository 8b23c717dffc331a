"""A 2741 whose code the real daemon has to find."""

from harness import TestCase, free_port, main
from ibm import NL, C, D, encode, take_turn

UC, LC, BS = b"\x1c", b"\x1f", b"\x5d"


class Auto(TestCase):
    def test_an_apl_sign_on_settles_the_code(self):
        port = free_port()
        fepd = self.daemon("[line a]\nterminal = 2741\ncode = auto\npace = no\n"
                           f"unlock-delay = 0s\ndevice = listen:127.0.0.1:{port}\n")
        client, terminal = fepd.attach("a"), self.connect(port)
        self.assertIn("type help\n", take_turn(terminal, encode("what\n")))
        self.assertEqual(fepd.line("a")["facts"], {"detected_code": "none yet"})

        take_turn(terminal, UC + b"\x34" + LC + encode("12\n"))
        client.expect(")12\r\n")
        terminal.send(D + UC + encode("m") + BS + encode("o") + LC + NL + C)
        client.expect("⌽\r\n")
        self.assertIn("detected code apl-ebcd", fepd.fepctl("status").stdout)
        self.assertIn("|<BS>○", fepd.trace("a"))


if __name__ == "__main__":
    main()
