"""Running a daemon: clients, queues, searches, backups and the audit record."""

import json
import os
import signal
import time
from unittest import mock

from faults import FaultyDaemon
from harness import PATIENCE, TestCase, free_port, main, wait_for
from td820 import ACK, ORDER, Terminal


class AdminTest(TestCase):
    def setUp(self):
        self.ports = {"tty": free_port(), "td": free_port()}
        self.fepd = self.daemon(f"""
            [line tty]
            terminal = tty
            device = listen:127.0.0.1:{self.ports["tty"]}
            parity = none
            pace = no
            [line td]
            terminal = td820
            device = listen:127.0.0.1:{self.ports["td"]}
            pace = no
            timeout = 30s
            [station desk]
            line = td
            address = 1A""")

    def queue(self, station, which):
        entries = self.fepd.json("queue", station)[which]["entries"]
        return [entry["text"] for entry in entries]

    def history(self, *words):
        return [line["text"]
                for line in self.fepd.json("history", "tty", *words)["history"]]

    def write_transcript(self, pieces):
        self.fepd.stop()
        with self.fepd.open_database() as database:
            database.executemany(
                "INSERT INTO transcript VALUES ('station/tty', ?, ?, 0, ?)",
                [(number, int(moment * 1e6), text)
                 for number, (moment, text) in enumerate(pieces, 1)])
        self.fepd.start()

    def test_who_and_disconnect(self):
        self.assertIn("Nobody", self.fepd.fepctl("who").stdout)
        client = self.fepd.attach("tty")
        self.assertRegex(self.fepd.fepctl("who").stdout, r"127.0.0.1.* attached +tty")
        [entry] = self.fepd.json("who")["clients"]
        refusal = self.fepd.fepctl("disconnect", "99", status=1).stderr
        self.assertIn("no client 99", refusal)
        self.fepd.fepctl("disconnect", str(entry["id"]))
        self.assertIn(b"by an administrator", client.expect_end())

    def test_a_purge_survives_a_crash_and_spares_the_other_queue(self):
        terminal = self.connect(self.ports["tty"])
        terminal.send("typed\r")
        wait_for(lambda: self.fepd.station("tty")["unread"] >= 6, "input")
        self.fepd.fepctl("disable", "tty")
        self.fepd.fepctl("send", "tty", "a\x1b[2Jb")
        self.assertIn(r"a\x1b[2Jb\n", self.fepd.fepctl("queue", "tty").stdout)
        self.assertEqual(self.fepd.json("purge", "tty")["purged"], 7)
        self.fepd.kill()
        self.fepd.start()
        self.assertEqual(self.queue("tty", "output"), [])
        self.assertEqual(self.queue("tty", "input")[0].strip(), "typed")
        self.fepd.fepctl("purge", "tty", "--input")
        self.fepd.kill()
        self.assertEqual(self.fepd.start().station("tty")["unread"], 0)

    def test_a_purge_with_a_block_in_flight_loses_nothing_later(self):
        self.fepd.fepctl("send", "desk", "FIRST")
        terminal = Terminal(self.connect(self.ports["td"]))
        self.assertIn(b"FIRST", terminal.await_message())
        self.fepd.fepctl("purge", "desk")
        self.fepd.fepctl("send", "desk", "SECOND")
        terminal.send(ACK)
        text = terminal.receive()
        self.assertIn(b"SECOND", text)
        self.assertNotIn(b"FIRST", text)

    def test_a_purged_form_tells_whoever_waits(self):
        asker = self.fepd.background("form", "desk", ORDER)
        wait_for(lambda: self.queue("desk", "output"), "the form")
        wait_for(lambda: self.fepd.json("purge", "desk")["purged"], "the purge")
        self.assertIn("purged", self.finish(asker, 1)[1])

    def test_the_queue_of_a_station_that_is_gone(self):
        self.fepd.fepctl("send", "desk", "left behind")
        self.fepd.stop()
        self.fepd.configure("")
        self.fepd.start()
        self.assertEqual(self.queue("DESK", "output"), ["left behind\n"])
        self.assertEqual(self.fepd.json("purge", "desk")["purged"], 12)
        self.fepd.fepctl("queue", "desk", status=1)

    def test_history_by_time_and_text(self):
        now = time.time()
        self.write_transcript([(now - 7200, b"old NEE"), (now - 7100, b"DLE\n"),
                               (now - 1800, b"hay\n"), (now - 60, b"new needle\n")])
        hour_ago = time.strftime("%Y-%m-%d %H:%M", time.localtime(now - 3600))
        self.assertEqual(self.history("--search", "needle"),
                         ["old NEEDLE", "new needle"])
        self.assertEqual(self.history("--search", "old", "-n1"), ["old NEEDLE"])
        self.assertEqual(self.history("--since", "10m"), ["new needle"])
        self.assertEqual(self.history("--until", "10m", "-n1"), ["hay"])
        self.assertEqual(self.history("--since", hour_ago, "--until", "10m"), ["hay"])
        for bad in "2026-02-30", "soon", "25:00":
            self.fepd.fepctl("history", "tty", "--since", bad, status=2)

    def test_following_has_no_gap_and_no_repeat(self):
        terminal = self.connect(self.ports["tty"])
        terminal.send("past\rhal")
        wait_for(lambda: self.history() == ["past", "hal"], "the past")
        follower = self.fepd.background("history", "tty", "-f", "--json")
        output = self.channel(os.dup(follower.stdout.fileno()))

        def lines(count):
            return [json.loads(output.expect("\n"))["text"] for _ in range(count)]
        self.assertEqual(lines(1), ["past"])
        terminal.send("f\r")
        self.assertEqual(lines(1), ["half"])
        for batch in range(3):
            wanted = [f"{batch} {number}" for number in range(200)]
            terminal.send("\r".join(wanted) + "\r")
            self.assertEqual(lines(200), wanted)

    def test_backup(self):
        copy = self.scratch() / "copy.db"
        self.fepd.fepctl("send", "desk", "keep me")
        self.fepd.fepctl("backup", copy)
        self.assertEqual(copy.stat().st_mode & 0o777, 0o600)
        self.assertIn("--force", self.fepd.fepctl("backup", copy, status=1).stderr)
        self.fepd.fepctl("backup", self.fepd.database, "--force", status=1)
        self.fepd.fepctl("backup", copy.parent / "absent" / "copy", status=1)
        self.fepd.fepctl("send", "desk", "me too")
        self.fepd.fepctl("backup", copy, "--force")
        self.fepd.fepctl("purge", "desk")
        self.assertEqual(list(copy.parent.iterdir()), [copy])
        self.fepd.stop()
        self.assertEqual(list(self.fepd.folder.glob("fepd.db?*")), [])
        self.fepd.database.write_bytes(copy.read_bytes())
        self.fepd.start()
        self.assertEqual(self.queue("desk", "output"), ["keep me\n", "me too\n"])

    def test_commands_are_audited_without_their_text(self):
        self.fepd.fepctl("send", "desk", "private words")
        self.fepd.fepctl("status")
        self.fepd.fepctl("history", "tty", "--search", "private")
        self.fepd.fepctl("purge", "nowhere", "--input", status=1)
        self.fepd.stop()
        events = self.fepd.start().json("audit", "--since", "1h")["audit"]
        self.assertEqual({event["who"] for event in events}, {f"uid {os.getuid()}"})
        self.assertEqual([(event["action"], event["detail"]) for event in events], [
            ("send", "station desk"), ("history", "station tty"),
            ("purge", "station nowhere input"),
            ("failed", "purge station nowhere input")])
        self.assertRegex(self.fepd.fepctl("audit", "-n1").stdout, r"\A.* failed .*\n\Z")

    def test_files_are_closed_to_other_users(self):
        self.fepd.fepctl("send", "desk", "private")
        self.fepd.kill()
        files = list(self.fepd.folder.glob("fepd.db*"))
        self.assertEqual([file.stat().st_mode & 0o777 for file in files], [0o600] * 3)
        for file in files:
            file.chmod(0o666)
        self.fepd.start(umask=0)
        self.assertEqual([file.stat().st_mode & 0o777 for file in files], [0o600] * 3)
        self.assertEqual(self.fepd.control.stat().st_mode & 0o777, 0o660)

    def test_a_frozen_daemon_is_given_up_on(self):
        self.fepd.process.send_signal(signal.SIGSTOP)
        self.addCleanup(self.fepd.process.send_signal, signal.SIGCONT)
        with mock.patch.dict(os.environ, FEPD_PATIENCE="50ms"):
            for words in (["status"], ["backup", self.scratch() / "copy"],
                          ["send", "tty", "-"]):
                result = self.fepd.fepctl(*words, status=1, stdin="x" * 2000000)
                self.assertIn("stopped or hung", result.stderr)

    def test_a_long_wait_is_not_taken_for_a_frozen_daemon(self):
        with mock.patch.dict(os.environ, FEPD_PATIENCE="1s"):
            result = self.fepd.fepctl("form", "desk", ORDER, "-t", "1200ms", status=1)
        self.assertIn("not delivered in time", result.stderr)


class Stopping(TestCase):
    def test_a_request_during_the_last_commit_is_refused(self):
        fepd = FaultyDaemon(self, "[line desk]\nterminal = tty\n"
                            f"device = listen:127.0.0.1:{free_port()}").start()
        client = self.connect(fepd.port)
        client.expect("fepd> ")
        fepd.begin("stall")
        sender = fepd.background("send", "desk", "hi")
        wait_for(lambda: fepd.station("desk")["queued"], "the message")
        wait_for(fepd.has_stalled, "its commit")
        fepd.process.terminate()
        client.expect_end()
        refusal = fepd.fepctl("diagnose", "desk", "compare", "-t", "1s", status=1)
        self.assertIn("fepd is stopping", refusal.stderr)
        fepd.end("stall")
        self.finish(sender)
        self.assertEqual(fepd.process.wait(PATIENCE), 0)


if __name__ == "__main__":
    main()
