"""fepctl and the control socket, against the real daemon."""

import json
import os
import socket
import subprocess
import time

from harness import BUILD, PATIENCE, TestCase, free_port, main, wait_for

LIMIT = 4 * 1024 * 1024


def run(*arguments, **options):
    return subprocess.run([BUILD / "fepctl", *arguments], capture_output=True,
                          timeout=PATIENCE, **options)


class WithoutDaemon(TestCase):
    def setUp(self):
        self.absent = self.scratch() / "control"

    def test_bad_usage_names_its_cause(self):
        for words, cause in [
            ("", "a command is needed"),
            ("staus", 'did you mean "status"'),
            ("status a b", "usage: fepctl status [LINE]"),
            ("status --jsno", "unknown option --jsno"),
            ("-f status", "status does not take --follow"),
            ("send dock", "usage: fepctl send STATION TEXT"),
            ("history dock -n", "-n needs N"),
            ("history dock -n3x", 'not "3x"'),
            ("history dock --lines=0", 'not "0"'),
            ("enable dock office", "takes one name"),
        ]:
            with self.subTest(words):
                result = run("-s", self.absent, *words.split(), text=True)
                self.assertEqual(result.returncode, 2)
                self.assertIn(cause, result.stderr)

    def test_help_and_version(self):
        self.assertIn(b"disable [line|station] NAME", run("--help", check=True).stdout)
        self.assertIn(b"--follow", run("trace", "--help", check=True).stdout)
        self.assertRegex(run("--version", check=True).stdout, rb"^fepctl \d")

    def test_an_absent_daemon_is_named(self):
        result = run("status", env={**os.environ, "FEPD_CONTROL": str(self.absent)})
        self.assertEqual(result.returncode, 1)
        self.assertIn(f"cannot reach fepd at {self.absent}", result.stderr.decode())

    def test_unfit_text_is_refused(self):
        for text, cause in [
            (b"ok\ncaf\x81\n", b"line 2: byte 0x81: this is not a text file"),
            (b"\x7fELF\2\1\1\0\0\0", b"line 1: a NUL byte"),
            (b"", b"nothing to send"),
            (b"x" * LIMIT, b"the limit is 4194304 bytes"),
        ]:
            with self.subTest(cause):
                result = run("-s", self.absent, "send", "dock", "-", input=text)
                self.assertEqual(result.returncode, 1)
                self.assertIn(cause, result.stderr)


class WithDaemon(TestCase):
    def setUp(self):
        self.port = free_port()
        self.fepd = self.daemon(f"""
            [line office]
            terminal = 2741
            device = listen:127.0.0.1:{self.port}
            [line floor]
            terminal = 2740
            device = listen:127.0.0.1:{free_port()}
            [station dock]
            line = floor
            address = A
            """)

    def stored(self):
        with self.fepd.open_database() as database:
            return [row[0] for row in
                    database.execute("SELECT text FROM message ORDER BY id")]

    def transcribe(self, *pieces):
        self.fepd.stop()
        with self.fepd.open_database() as database:
            database.execute("BEGIN")
            database.executemany(
                "INSERT INTO transcript VALUES ('station/dock', ?, ?, ?, ?)",
                [(number, time.time_ns() // 1000, *piece)
                 for number, piece in enumerate(pieces, 1)])
            database.execute("COMMIT")
        self.fepd.start()

    def control(self):
        connection = socket.socket(socket.AF_UNIX)
        connection.connect(str(self.fepd.control))
        return self.channel(connection.detach())

    def test_status_is_a_table_with_reasons(self):
        self.fepd.fepctl("send", "dock", "café")
        rows = self.fepd.fepctl("status", "FLOOR").stdout.splitlines()
        self.assertEqual(rows[0], "LINE   TERMINAL  STATE  IN  OUT  ERRORS  DEVICE")
        self.assertRegex(rows[1], "^floor  2740      down    0    0       0  listen:")
        self.assertEqual(
            rows[4],
            "dock     floor  A        silent       5       0        0  -     -")
        self.assertEqual(rows[6:8], ["GROUP  LINE   ADDRESS  STATE   QUEUED",
                                     "floor  floor  -        silent       0"])
        self.assertRegex(rows[9], "^Line floor is down: .")
        self.assertRegex(rows[10], "^Output for dock is waiting: .")
        self.assertIn("floor", self.fepd.fepctl("status", "flor", status=1).stderr)

    def test_what_is_sent_is_stored_as_lines(self):
        self.fepd.fepctl("send", "dock", "-5", "degrees", "-f")
        self.fepd.fepctl("send", "dock", "--", "--json")
        self.fepd.fepctl("send", "dock", "-", stdin="\ufeffa\r\n\ufffd\0b")
        self.fepd.fepctl("send", "dock", "-", stdin="c\n")
        self.assertEqual(self.fepd.json("send", "dock", "")["stored"], 1)
        self.fepd.kill()
        self.assertEqual(self.stored(), [
            b"-5 degrees -f\n", b"--json\n", "a\n\ufffd\0b\n".encode(), b"c\n", b"\n"])

    def test_the_longest_message_fits_and_fills_the_queue(self):
        self.fepd.fepctl("send", "dock", "-", stdin="x" * (LIMIT - 1))
        self.fepd.fepctl("send", "dock", "more", status=1)
        self.assertEqual(self.fepd.station("dock")["queued"], LIMIT)

    def test_a_failing_store_refuses_explains_and_recovers(self):
        with self.fepd.open_database() as database:
            database.execute("BEGIN IMMEDIATE")
            self.assertIn("locked",
                          self.fepd.fepctl("send", "dock", "lost", status=1).stderr)
            self.assertIn("locked", self.fepd.fepctl("status").stdout)
        self.fepd.fepctl("send", "dock", "kept")
        self.assertIsNone(self.fepd.json("status")["store_failure"])
        self.assertEqual(self.stored(), [b"kept\n"])

    def test_disabling_survives_a_crash(self):
        self.assertEqual(self.fepd.json("disable", "office"),
                         {"enabled": False, "line": "office"})
        self.fepd.fepctl("disable", "station", "office")
        self.fepd.fepctl("disable", "dock")
        self.fepd.kill()
        self.fepd.start()
        self.assertEqual(self.fepd.line("office")["state"], "disabled")
        self.assertEqual(self.fepd.line("floor")["state"], "down")
        self.assertEqual(self.fepd.station("dock")["state"], "disabled")

        self.assertEqual(self.fepd.fepctl("enable", "office").stdout,
                         "line office is enabled\nstation office is enabled\n")
        self.assertEqual(self.fepd.station("office")["state"], "silent")
        self.assertIn('did you mean "dock"',
                      self.fepd.fepctl("enable", "dokc", status=1).stderr)

    def test_history_cannot_act_on_the_screen(self):
        self.transcribe((1, b"ready\n"), (0, b"\x1b[2J\xc2\x9b\x7f\0\xff\t"), (0, b"x"))
        rows = self.fepd.history("dock").splitlines()
        self.assertEqual([row[21:] for row in rows],
                         ["out  ready", "in   \\x1b[2J\\x9b\\x7f\\x00\ufffd\tx"])
        text = self.fepd.fepctl("--json", "history", "dock", "-n", "1").stdout
        self.assertRegex(text, r"\A[ -~\n]*\Z")
        self.assertEqual([line["text"] for line in json.loads(text)["history"]],
                         ["\x1b[2J\x9b\x7f\0\ufffd\tx"])

    def test_a_long_history_arrives_whole(self):
        self.transcribe(*[(0, b"%d\n" % i) for i in range(20000)])
        lines = self.fepd.json("history", "dock")["history"]
        self.assertEqual([int(line["text"]) for line in lines], list(range(20000)))

    def test_a_trace_can_be_followed(self):
        follower = self.on_pty(BUILD / "fepctl", "-s", self.fepd.control,
                               "trace", "office", "-f")
        self.connect(self.port).send(b"\x34")
        follower.expect("in   <(D)>")
        self.assertIn("34", [run["hex"] for run in
                             self.fepd.json("trace", "office")["trace"]
                             if run["direction"] == "in"])

    def test_each_request_gets_an_answer_in_turn(self):
        control = self.control()
        dialogue = [
            (b'{"command":"send","station":"dock","text":"hi"}', b'"stored":2'),
            (b"\xff\x00", b"not JSON"),
            (b"[]", b"needs a name"),
            (b'{"command":"dance"}', b"has no command"),
            (b'{"command":"send","station":"dock\\u0000"}', b"needs a name"),
            (b'{"command":"send","station":"dock","text":7}', b"has no"),
            (b'{"command":"history","station":"dock","lines":-1}', b"from 1 to"),
            (b'{"command":"status"}', b'"queued":2'),
        ]
        control.send(b"".join(request + b"\n" for request, _ in dialogue))
        for _, answer in dialogue:
            self.assertIn(answer, control.expect("\n"))

    def test_an_endless_request_is_refused(self):
        control = self.control()
        control.send(b"x" * (6 * LIMIT + 8192))
        self.assertIn(b"too long", control.expect_end())

    def test_a_client_may_leave_before_its_answer(self):
        for request in ('"history"', '"disable"', '"send","text":"hi"'):
            control = self.control()
            control.send('{"station":"dock","command":%s}\n' % request)
            control.close()
        wait_for(lambda: self.stored() == [b"hi"], "the message to be stored")
        self.assertEqual(self.fepd.station("dock")["state"], "disabled")


if __name__ == "__main__":
    main()
