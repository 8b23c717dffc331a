"""Key names, as a host gets them."""

from harness import Server, TestCase, free_port, main


class KeysTest(TestCase):
    def start(self, keys="", host=None):
        port = free_port()
        server = Server(self)
        self.fepd = self.daemon(
            f"[line desk]\ndevice = listen:127.0.0.1:{port}\nterminal = tty\n"
            f"parity = none\npace = no\nhost = box\n{keys}\n"
            f"[host box]\n{host or 'tcp = ' + server.address}\nfold-case = yes\n")
        self.terminal = self.connect(port)
        if host is None:
            self.host = server.accept()
            self.host.send("READY\r\n")
            self.terminal.expect("READY")

    def assert_gives(self, typed, wanted):
        self.terminal.send(typed)
        self.assertEqual(self.host.read(len(wanted)), wanted)

    def test_names_reach_the_host_as_keys(self):
        self.start()
        self.assert_gives("ls ..bar wc\r..eof\r..c-j.a..b\r",
                          b"ls | wc\r\n\x04\na..b\r\n")

    def test_dots_that_are_no_name_arrive_by_themselves(self):
        self.start()
        self.assert_gives("a.", b"a.")

    def test_named_keys_are_not_folded(self):
        self.start("upper-case = yes")
        self.assert_gives("..CAP.JO ..BACKSLASH.N\r", b"Jo \\n\r\n")

    def test_a_password_has_no_names(self):
        self.start()
        self.host.send("Password: ")
        self.terminal.expect("Password:")
        self.assert_gives("a..bar.b\r", b"a..bar.b\r\n")

    def test_no_escape_means_no_names(self):
        self.start("escape = none")
        self.assert_gives("..bar\r", b"..bar\r\n")

    def test_a_shell_is_given_an_end_of_file_and_an_interrupt(self):
        self.start(host="exec = /bin/sh")
        self.terminal.send("sort ..bar tr ab xy\rb\ra\r..eof\r")
        self.terminal.expect("x\r\ny\r\n")
        self.terminal.send("sh -c 'echo $((6*7)); exec sleep 99'\r")
        self.terminal.expect("42")
        self.terminal.send("..int\recho $((7*8))\r")
        self.terminal.expect("56")

    def test_line_feed_is_a_key_unless_it_follows_a_return(self):
        self.start()
        self.assert_gives("a\r\nb ..lt\nc\n\nd", b"a\r\nb <\nc\n\nd")

    def test_missing_signs_print_by_name(self):
        self.start("upper-case = yes\nname-signs = yes")
        self.host.send("[{x|\r\n")
        self.terminal.expect("[..LBRACE.X..BAR.\r")

    def test_a_rubout_is_marked_once_whoever_echoes(self):
        for echo, echoed in ("no", "ab\b \bc"), ("yes", "\b \b"):
            self.start(f"backspace = no\necho = {echo}")
            self.assert_gives("ab\x7fc", b"ab\x7fc")
            self.host.send(echoed + "!")
            self.terminal.expect("ab\\c!")

    def test_a_name_is_no_secret_if_the_host_echoes_its_key(self):
        self.start()
        for typed, sent in (("ls\r", b"ls\r\n"), ("a ..bar b\r", b"a | b\r\n"),
                            ("c.", b"c."), ("d\r", b"d\r\n")):
            self.assert_gives(typed, sent)
            self.host.send(sent)
            self.terminal.expect(sent)
        self.assert_gives("se..bar.cret\r", b"se|cret\r\n")
        self.host.send("OK\r\n")
        self.fepd.await_history("desk", "(hidden)")
        history = self.fepd.history("desk")
        self.assertRegex(history, r"(?s)in +a \| b\n.*in +c\.d\n.*in +\(hidden\)")
        self.assertNotIn("cret", history)

    def test_the_menu_lists_the_names(self):
        self.start()
        self.terminal.send("..fep\rhelp keys\r")
        self.terminal.expect("c-a to c-z")


if __name__ == "__main__":
    main()
