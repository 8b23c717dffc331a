"""A host that has `keep`, and what each caller inherits from the last."""

import interrupt_test
from harness import main, wait_for


class Keep(interrupt_test.HostCase):
    def leave(self, terminal):
        before = self.fepd.log().count("has hung up on h")
        terminal.close()
        wait_for(lambda: self.fepd.log().count("has hung up on h") > before, "its end")

    def test_a_shell_outlasts_its_caller_but_half_a_line_does_not(self):
        terminal = self.start("exec = sh\nenvironment = PS1=ready>\nkeep = yes")
        terminal.expect("ready>")
        terminal.send("a=41\r")
        terminal.expect("ready>")
        terminal.send("private")
        terminal.expect("private")
        self.leave(terminal)
        self.fepd.fepctl("reload")
        terminal = self.connect(self.port)
        paper = terminal.expect("ready>")
        terminal.send("echo $((a+1))\r")
        self.assertNotIn(b"priv", paper + terminal.expect("42"))

    def test_only_the_newest_unseen_output_is_kept(self):
        terminal, host = self.serve("keep = yes")
        self.leave(terminal)
        host.send("".join(f"{n}\r\n" for n in range(300)) + "x" * 600 + "\r\nnext>")
        paper = self.connect(self.port).expect("next>")
        self.assertIn(b"299", paper)
        self.assertLess(len(paper), 1100)

    def test_a_password_is_not_inherited_and_the_next_is_secret(self):
        terminal, host = self.serve("keep = yes")
        host.send("\r\nPassword: ")
        terminal.expect("Password: ")
        terminal.send("hunt")
        host.expect("hunt")
        host.send("hunt")
        self.leave(terminal)
        self.assertEqual(host.read(1), b"\x15")
        terminal = self.connect(self.port)
        self.assertNotIn(b"hunt", terminal.expect("Password: "))
        terminal.send("er2\r")
        terminal.expect("was not sent")
        terminal.send("swordfish\r")
        self.assertEqual(host.read(11), b"swordfish\r\n")
        self.fepd.assert_unrecorded("swordfish", "t", "t")

    def test_a_second_caller_is_refused_and_a_reload_ends_a_changed_host(self):
        terminal, host = self.serve("keep = yes\ncallable = yes")
        client = self.connect(self.fepd.port)
        client.send("call h\r\n")
        client.expect("h is in use by t")
        self.leave(terminal)
        self.fepd.configure("")
        self.fepd.fepctl("reload")
        host.expect_end()

    def test_a_host_that_ends_with_no_caller_is_called_afresh(self):
        terminal, host = self.serve("keep = yes")
        self.leave(terminal)
        host.close()
        self.fepd.await_log("which had no caller, has hung up")
        terminal = self.connect(self.port)
        self.server.accept().send("again")
        terminal.expect("again")


if __name__ == "__main__":
    main()
