"""Who may come in: logins, rights, limits, and callers that are not telnet."""

import re
import socket
import subprocess

from harness import BUILD, Daemon, TestCase, free_port, main, wait_for

DO_ECHO = b"\xff\xfd\x01"
REQUEST = b"POST /x HTTP/1.1\r\nHost: localhost\r\n\r\nattach desk\r\nleak\r\n"
HELLO = b"\x16\x03\x01\x00\xf4\x01\x00\x00\xf0\x03\x03\r\nleak\r\n"


def fepctl_password(text):
    return subprocess.run([BUILD / "fepctl", "password"], input=text,
                          capture_output=True, text=True)


HASH = fepctl_password("sésame 1\n").stdout.strip()
USERS = (f"[user ann]\npassword = {HASH}\nattach = desk\nwatch = hall\ncall = echo\n"
         f"[user bob]\npassword = {HASH}\nwatch = *\n")


class Access(TestCase):
    def start(self, keys="", users=""):
        self.line_port, self.direct, self.binary = (free_port() for _ in range(3))
        folder = self.scratch()
        line = "terminal = tty\nparity = none\npace = no\ndevice ="
        self.fepd = self.daemon(
            f"login-delay = 1ms\n{keys}\n"
            f"[line desk]\n{line} listen:127.0.0.1:{self.line_port}\n"
            f"port = 127.0.0.1:{self.direct}\n"
            f"[line hall]\n{line} pty:{folder}/hall\n"
            f"[line vault]\n{line} pty:{folder}/vault\ncode = binary\n"
            f"port = 127.0.0.1:{self.binary}\n"
            f"[host echo]\nexec = /bin/cat\ncallable = yes\n{users}")

    def terminal(self):
        terminal = self.connect(self.line_port)
        self.fepd.await_line("desk")
        return terminal

    def log_in(self, name):
        client = self.connect(self.fepd.port)
        client.send(f"{name}\r\nsésame 1\r\n")
        client.greeting = client.expect("fepd> ")
        return client

    def ask(self, client, command):
        client.send(command + "\r\n")
        return client.expect("fepd> ")

    def check(self, config):
        fepd = Daemon(self, config)
        return fepd.mistakes().replace(str(fepd.config), "f")

    def test_listening_beyond_loopback_needs_a_guard(self):
        user = f"[user ann]\npassword = {HASH}\n"
        prompt = "listen = 192.0.2.1:23\n"
        self.assertRegex(self.check(prompt), r"^f:5: .*allow = .*\[user NAME\]")
        self.assertEqual(self.check(prompt + user), "")
        for keys in "listen:[::]:1\n", "x\nport = 0.0.0.0:1\n":
            line = f"[line a]\nterminal = tty\ndevice = {keys}"
            self.assertRegex(self.check(line + user), "^f:[78]: .*users do not protect")
            self.assertEqual(self.check("allow = 10.0.0.0/8, ::2\nallow = 10.1.1.1\n"
                                        + prompt + line), "")

    def test_mistakes_name_their_cause(self):
        user = f"[user a]\npassword = {HASH}\n"
        for config, cause in [
                ("allow = 10.0.0.1/8", "write 10.0.0.0/8"),
                ("allow = example.org", "not a numeric address"),
                ("allow = ,", "the list is empty"),
                ("[user a]", 'needs "password'),
                ("[user a]\npassword = hunter2", "not plain text"),
                (f"[user a]\npassword = {HASH[:-1]}", "cut short"),
                (user + "watch = dusk\n[line desk]\nterminal = tty\ndevice = x",
                 'did you mean "desk"'),
                (user + "call = h\n[host h]\nexec = /bin/cat", "callable = yes")]:
            with self.subTest(config):
                report = self.check(config)
                self.assertIn(cause, report)
                self.assertNotIn("hunter2", report)

    def test_the_password_is_not_echoed_or_recalled(self):
        self.start(users=USERS)
        client = self.connect(self.fepd.port)
        client.send(DO_ECHO)
        self.assertEqual(client.expect("login: ")[6:], b"\r\nlogin: ")
        client.send("ANN\r")
        client.expect("ANN\r\nPassword: ")
        client.send("sésame 1\r")
        self.assertTrue(client.expect("fepd> ").startswith(b"\r\n\r\nfepd "))
        self.assertEqual(self.ask(client, "\x1b[A"), b"\r\nfepd> ")

    def test_a_real_telnet_hides_the_password(self):
        self.start(users=USERS)
        screen = self.on_pty("telnet", "127.0.0.1", self.fepd.port)
        screen.expect("login: ")
        screen.send("ann\r")
        screen.expect("Password: ")
        screen.send("sésame 1\r")
        self.assertNotIn(b"same", screen.expect("fepd> "))

    def test_three_failures_end_the_connection(self):
        self.start(users=USERS)
        client = self.connect(self.fepd.port)
        client.send("\x18ann\rwrong\rnobody\rsésame 1\rann\r\rann\rsésame 1\r")
        seen = client.expect_end()
        self.assertEqual(seen.count(b"Login incorrect"), 3)
        self.assertNotIn(b"fepd", seen)
        self.assertNotIn("nobody", self.fepd.log())
        self.log_in("ann")

    def test_a_failure_delays_its_address_and_no_other(self):
        self.fepd = self.daemon(f"login-delay = 1m\n[user ann]\npassword = {HASH}")
        self.connect(self.fepd.port).send("ann\rwrong\r")
        self.fepd.await_log("failed to log in")
        same = self.connect(self.fepd.port)
        same.send("ann\rsésame 1\r")
        other = self.channel(socket.create_connection(
            ("127.0.0.1", self.fepd.port), source_address=("127.0.0.2", 0)).detach())
        other.send("ann\rsésame 1\r")
        other.expect("fepd> ")
        same.fill(0)
        self.assertNotIn(b"fepd> ", same.pending)

    def test_the_time_to_log_in_is_limited(self):
        self.fepd = self.daemon(f"login-time = 1s\n[user ann]\npassword = {HASH}")
        self.assertIn(b"the time to log in is over",
                      self.connect(self.fepd.port).expect_end())

    def test_users_see_and_use_only_their_own(self):
        self.start(users=USERS)
        ann, bob = self.log_in("ann"), self.log_in("bob")
        self.assertRegex(ann.greeting, b"(?s)desk.*hall.*echo")
        for command in "list", "vaul", "watch vaul":
            self.assertNotIn(b"vault", ann.greeting + self.ask(ann, command))
        self.assertIn(b"no station", self.ask(ann, "watch vault"))
        self.assertIn(b"you may not attach", self.ask(ann, "hall"))
        self.assertIn(b"you may not attach", self.ask(bob, "attach desk force"))
        self.assertIn(b"no callable host", self.ask(bob, "call echo"))
        ann.send("watch desk\r\x18\rdesk\r")
        ann.expect("watching desk")
        ann.expect("attached to desk")
        self.assertIn(b"attached by ann@127.0.0.1", self.ask(bob, "list"))
        ann.send("\x18\rcall echo\r")
        ann.expect("calling echo")
        for event in ("login +ann", "watch +desk", "attach +desk", "call +echo",
                      "refused +no right to use vault"):
            wait_for(lambda: re.search(f"ann@.* {event}",
                                       self.fepd.fepctl("audit").stdout), event)

    def test_a_script_may_send_its_login_and_job_and_close(self):
        self.start(users=USERS)
        terminal = self.terminal()
        with socket.create_connection(("127.0.0.1", self.fepd.port)) as script:
            script.sendall("ann\nsésame 1\ndesk\nTHE JOB\n".encode())
            script.shutdown(socket.SHUT_WR)
            terminal.expect("THE JOB")

    def test_http_and_tls_reach_no_station(self):
        self.start()
        terminal = self.terminal()
        long = b"GET /" + b"a" * 5000 + b" HTTP/1.1\r\n\r\n"
        for port in self.fepd.port, self.direct, self.binary:
            for opening in REQUEST, HELLO, long:
                client = self.connect(port)
                client.send(opening)
                client.expect_end()
        client = self.connect(self.direct)
        client.send(REQUEST[:10])
        self.fepd.json("status")
        client.send(REQUEST[10:])
        client.expect_end()
        self.assertEqual(self.fepd.log().count("it opened with"), 10)
        self.assertEqual(self.fepd.station("vault")["queued"], 0)
        self.connect(self.direct).send("GET /IT DONE\r\n")
        self.assertEqual(terminal.expect("DONE").strip(), b"GET /IT DONE")

    def test_http_reaches_no_tcp_line(self):
        self.start()
        browser = self.connect(self.line_port)
        browser.send(REQUEST)
        browser.expect_end()
        self.assertEqual(self.fepd.line("desk")["bytes_in"], 0)

    def test_limits_refuse_and_say_why(self):
        self.start("connections = 3\nconnections-per-address = 2\ncommand-length = 256")
        clients = [self.channel(socket.create_connection(
            ("127.0.0.1", self.fepd.port), source_address=(f"127.0.0.{n}", 0)).detach())
            for n in (1, 1, 1, 2, 3)]
        clients[2].expect("[too many connections from this address]")
        clients[4].expect("[too many connections]")
        client = clients[3]
        client.expect("fepd> ")
        self.assertIn(b"desk", self.ask(client, "list".ljust(256)))
        self.assertIn(b"at most 256 bytes", self.ask(client, "quit".ljust(9000)))
        client.send("quit\r\n")
        client.expect_end()
        clients[0].send("quit\r\n")
        clients[0].expect_end()
        self.connect(self.fepd.port).expect("fepd> ")

    def test_fepctl_password_asks_twice_without_echo(self):
        for again, result in ("secret", "$y$"), ("secreT", "differ"):
            screen = self.on_pty(BUILD / "fepctl", "password")
            screen.expect("Password: ")
            screen.send("secret\n")
            seen = screen.expect("Again: ")
            screen.send(again + "\n")
            self.assertNotIn(b"secre", seen + screen.expect(result))
        for text in "", "a\tb", "x" * 257:
            self.assertEqual(fepctl_password(text).returncode, 1)


if __name__ == "__main__":
    main()
