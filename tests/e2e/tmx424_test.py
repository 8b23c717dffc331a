"""Lines that share a TMX 424, on the real daemon."""

from harness import Daemon, TestCase, free_port, main, wait_for


def line(name, keys="", device=None):
    return (f"[line {name}]\nterminal = tty\nprocedure = tmx424\n"
            f"device = {device or '/nonexistent/' + name}\n{keys}\n")


class Multiplexer(TestCase):
    def test_lines_share_the_registers(self):
        port = free_port()
        fepd = self.daemon(line("a", "speed = 200", f"listen:127.0.0.1:{port}")
                           + line("b", "channel = 1\ncode = ita2")
                           + line("c", "multiplexer = 58"))
        terminal, client = self.connect(port), fepd.attach("a")
        terminal.send(bytes.fromhex("48 C9 8D"))
        self.assertEqual(terminal.read(4).hex(" "), "48 c9 8d 0a")
        client.expect("HI\r\n")

        fepd.fepctl("send", "a", "A" * 500)
        terminal.expect("AAA")
        terminal.send("UUU")
        wait_for(lambda: fepd.station("a")["queued"] == 0, "the attention")
        first, second = fepd.json("registers")["multiplexers"]
        self.assertEqual((first["operator_register"], first["operator_last"]),
                         (0, 0x400000))
        self.assertEqual([(t["line"], t["address"], t["category"])
                          for t in first["terminals"] + second["terminals"]],
                         [("a", 35, 0), ("b", 34, 1), ("c", 60, 0)])
        self.assertRegex(fepd.fepctl("registers", "b").stdout,
                         r"33 +operator +0{24} +010{22}\n")
        self.assertEqual(fepd.line("a")["facts"], {})

        terminal.close()
        wait_for(lambda: fepd.json("registers")["multiplexers"][0]["terminals"][0]
                 ["status"] == "off-line", "the hang-up")

    def test_clashes_are_found_where_they_are(self):
        for config, where, cause in [
            (line("a", "channel = 3") + line("b", "channel=3"), "channel=3",
             "channel 3 of multiplexer 32 belongs to line a"),
            (line("a") + line("b", "multiplexer = 57"), "multiplexer = 57",
             "multiplexer 57 overlaps that of line a"),
            ("".join(line(f"t{n}") for n in range(25)), "[line t24]",
             "all 24 channels"),
            (line("a", "speed = 75"), "[line a]", "a TMX 424 runs at speed 50, 100"),
            (line("a", "parity = odd"), "[line a]", "a TMX 424 always sends"),
        ]:
            with self.subTest(cause):
                fepd = Daemon(self, config)
                number = fepd.config.read_text().splitlines().index(where) + 1
                self.assertIn(f"{fepd.config}:{number}: {cause}", fepd.mistakes())


class Facts(TestCase):
    def test_status_shows_an_answer_back(self):
        port = free_port()
        fepd = self.daemon("[line a]\nterminal = tty\nanswer-back = yes\n"
                           f"device = listen:127.0.0.1:{port}\n")
        self.assertEqual(fepd.line("a")["facts"], {})
        terminal = self.connect(port)
        terminal.expect(b"\x05")
        terminal.send("ABBA")
        self.assertEqual(wait_for(lambda: fepd.line("a")["facts"], "the answer"),
                         {"answer_back": "ABBA"})
        self.assertIn("Line a: answer back ABBA", fepd.fepctl("status").stdout)
        self.assertIn("not on a multiplexer",
                      fepd.fepctl("registers", "a", status=1).stderr)


if __name__ == "__main__":
    main()
