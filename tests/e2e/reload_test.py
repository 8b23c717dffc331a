"""Reloading, under traffic."""

import json
import os
import signal
import socket
import ssl
import subprocess
import unittest
import urllib.request

from harness import Server, TestCase, built_with, free_port, main, wait_for
from td820 import ACK, HI, NOTHING, POLL

TELLER = "[station teller]\nline = counter\naddress = 1A\n"
CLERK = "[station clerk]\nline = counter\naddress = 1B\n"


class Reload(TestCase):
    def setUp(self):
        self.port, self.desk_port = free_port(), free_port()
        self.counter = (f"[line counter]\nterminal = td820\ntimeout = 1m\n"
                        f"device = listen:127.0.0.1:{self.port}\n")
        self.desk = (f"[line desk]\nterminal = tty\ncode = binary\npace = no\n"
                     f"device = listen:127.0.0.1:{self.desk_port}\n")

    def reload(self, config):
        self.fepd.configure(config)
        return self.fepd.json("reload")

    def refused(self, config):
        self.fepd.configure(config)
        return self.fepd.fepctl("reload", status=1).stderr

    def test_an_untouched_line_goes_on_in_mid_block(self):
        self.fepd = self.daemon(self.counter + TELLER + CLERK + self.desk)
        client, line = self.fepd.attach("teller"), self.connect(self.port)
        line.expect(POLL)
        line.send(HI[:5])
        wait_for(lambda: self.fepd.line("counter")["bytes_in"] == 5, "half a block")
        result = self.reload(f"# new\n{CLERK}{TELLER}{self.counter} SPEED=9600\n")
        self.assertEqual(result["lines"], {
            "added": [], "changed": [], "removed": ["desk"], "kept": ["counter"]})
        line.send(HI[5:])
        self.assertEqual(line.read(1), ACK)
        client.expect("HI")

    def test_adding_a_station_keeps_the_device_and_the_clients(self):
        self.fepd = self.daemon(self.counter + TELLER)
        client, line = self.fepd.attach("teller"), self.connect(self.port)
        line.expect(POLL)
        self.fepd.configure(self.counter + TELLER + CLERK)
        self.assertEqual(self.fepd.fepctl("reload").stdout,
                         "reloaded\nlines changed: counter\n"
                         "stations added: clerk\nstations kept: teller\n")
        line.expect(POLL)
        line.send(HI)
        client.expect("HI")
        line.send(NOTHING)
        line.expect(bytes.fromhex("B1 42 F0 05"))

    def test_a_refused_file_changes_nothing(self):
        self.fepd = self.daemon(self.desk)
        client, line = self.fepd.attach("desk"), self.connect(self.desk_port)
        taken, spare = Server(self).port, free_port()
        self.assertIn(f"{self.fepd.config}:6: ", self.refused("[line x]\nterminl = a"))
        for config, cause in (
                (f"listen = 127.0.0.1:{taken}\n", "in use"),
                (f"metrics = 127.0.0.1:{taken}\n", "in use"),
                (self.desk.replace(str(self.desk_port), str(taken)), "in use"),
                (f"tls-listen = 127.0.0.1:{free_port()}\n"
                 "tls-certificate = /nowhere\ntls-key = /nowhere\n",
                 "/nowhere" if built_with("OPENSSL") else "without OpenSSL")):
            self.assertIn(cause, self.refused(f"listen = 127.0.0.1:{spare}\n{config}"))
            self.assertRaises(ConnectionRefusedError, socket.create_connection,
                              ("127.0.0.1", spare))
        self.fepd.database = self.fepd.folder / "other.db"
        self.assertIn("database cannot change", self.refused(""))
        answer = json.loads(self.fepd.fepctl("reload", "--json", status=1).stdout)
        self.assertFalse(answer["reloaded"])
        client.send("still here")
        line.expect("still here")

    def test_a_pipe_is_not_taken_for_an_empty_file(self):
        self.fepd = self.daemon(self.desk)
        self.fepd.config.unlink()
        os.mkfifo(self.fepd.config)
        self.assertIn("a pipe cannot", self.fepd.fepctl("reload", status=1).stderr)

    def test_a_removed_station_keeps_its_output(self):
        direct = free_port()
        config = f"{self.desk}port = 127.0.0.1:{direct}\n"
        self.fepd = self.daemon(config)
        watcher, client = self.connect(self.fepd.port), self.connect(direct)
        watcher.send("watch desk\r\n")
        watcher.expect("watching")
        self.fepd.fepctl("send", "desk", "stored")
        client.send("typed")
        wait_for(lambda: self.fepd.station("desk")["queued"] == 12, "the queue")
        self.reload("")
        watcher.expect("desk has been removed")
        watcher.expect("fepd> ")
        client.expect_end()
        self.reload(config)
        self.assertEqual(self.connect(self.desk_port).read(12), b"stored\ntyped")

    def test_a_station_moves_with_its_client(self):
        station = "[station s]\nline = desk\n"
        self.fepd = self.daemon(self.desk + station)
        client = self.fepd.attach("s")
        self.reload((self.desk + station).replace("desk", "bench"))
        client.send("moved")
        self.connect(self.desk_port).expect("moved")

    def test_hosts_stay_until_they_change(self):
        def config(word, extra=""):
            return (f"{self.desk}host = h\n{extra}[host h]\ncallable = yes\n"
                    f"exec = /bin/sh -c 'echo {word}; exec cat'\n")
        self.fepd = self.daemon(config("first"))
        line, caller = self.connect(self.desk_port), self.connect(self.fepd.port)
        caller.send("call h\r\n")
        caller.expect("first")
        line.expect("first")
        self.reload(config("first", "transcript = no\n"))
        line.send("same\n")
        self.assertNotIn(b"first", line.expect("same"))
        self.assertEqual(self.reload(config("second"))["hosts"]["changed"], ["h"])
        line.expect("second")
        caller.expect("h has been changed")
        caller.expect("fepd> ")

    def test_a_pty_host_has_its_path_only_while_it_is_configured(self):
        path = self.scratch() / "tty"
        host = f"{self.desk}host = h\n[host h]\npty = {path}\n"
        self.fepd = self.daemon(host)
        self.connect(self.desk_port)
        before = os.readlink(path)
        self.reload(host)
        self.assertEqual(os.readlink(path), before)
        self.reload(host + "seven-bit = yes\n")
        self.assertTrue(path.exists())
        self.reload(self.desk)
        self.assertFalse(path.is_symlink())

    def test_what_waits_on_a_removed_line_is_ended(self):
        port = free_port()
        self.fepd = self.daemon(
            f"{self.desk}{self.counter}{TELLER}[line hall]\nterminal = tty\n"
            f"pace = no\ndevice = listen:127.0.0.1:{port}\n")
        line = self.connect(self.desk_port)
        self.connect(port)
        wait_for(lambda: self.fepd.station("hall")["state"] == "up", "the line")
        self.connect(self.port).expect(POLL)
        trace = self.fepd.background("trace", "counter", "-f")
        trace.stdout.readline()
        compare = self.fepd.background("diagnose", "hall", "compare")
        wait_for(lambda: self.fepd.station("hall")["host"], "the diagnosis")
        test = self.fepd.background("test", "desk")
        line.read(1)
        self.reload("")
        causes = {trace: "removed", compare: "broken off", test: "lost"}
        for process, cause in causes.items():
            self.assertIn(cause, self.finish(process, 1)[1])

    def test_following_ends_with_the_transcript(self):
        desk = self.desk.replace("code = binary", "parity = none")
        self.fepd = self.daemon(desk)
        line = self.connect(self.desk_port)
        line.send("first\r")
        for config, cause in (desk + "transcript = no\n", "= no"), ("", "removed"):
            self.reload(desk)
            follower = self.fepd.background("history", "desk", "-f")
            self.assertIn("first", follower.stdout.readline())
            self.reload(config)
            self.assertIn(cause, self.finish(follower, 1)[1])

    def test_a_signal_brings_new_listeners_and_limits(self):
        self.fepd = self.daemon(self.desk)
        line = self.connect(self.desk_port)
        metrics = free_port()
        self.fepd.configure(f"metrics = 127.0.0.1:{metrics}\ntranscript-rows = 1\n"
                            f"{self.desk}{self.counter}{TELLER}")
        self.fepd.process.send_signal(signal.SIGHUP)
        self.fepd.await_log("reloaded")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://127.0.0.1:{metrics}/metrics") as page:
            self.assertIn(b"teller", page.read())
        for word in "early", "between", "late":
            self.fepd.fepctl("send", "desk", word)
            line.expect(word)
            self.fepd.await_history("desk", word)
        self.assertNotIn("early", self.fepd.history("desk"))

    @unittest.skipUnless(built_with("OPENSSL"), "built without OpenSSL")
    def test_a_renewed_certificate_is_shown(self):
        folder, port = self.scratch(), free_port()
        self.fepd = self.daemon("")
        for _ in range(2):
            subprocess.run(
                ["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj",
                 "/CN=localhost", "-out", folder / "crt", "-keyout", folder / "key"],
                check=True, capture_output=True)
            self.reload(f"tls-listen = 127.0.0.1:{port}\n"
                        f"tls-certificate = {folder}/crt\ntls-key = {folder}/key\n")
            self.assertEqual(ssl.get_server_certificate(("127.0.0.1", port)),
                             (folder / "crt").read_text())

    def test_clients_are_held_to_new_rules(self):
        self.fepd = self.daemon(self.desk)
        client = self.fepd.attach("desk")
        password = self.fepd.fepctl("password", stdin="secret\n").stdout
        self.reload(f"{self.desk}[user ann]\nwatch = *\npassword = {password}")
        self.assertIn(b"a login is now required", client.expect_end())

    def test_hashes_that_everyone_may_read_are_warned_of(self):
        self.fepd = self.daemon("")
        user = "[user ann]\npassword = $5$salt$" + "a" * 43
        for config, mode in ("", 0o644), (user, 0o640), (user, 0o644):
            self.fepd.config.chmod(mode)
            self.reload(config)
        self.fepd.stop()
        self.assertEqual(self.fepd.log().count("everyone may read"), 1)
        self.assertIn("everyone may read", self.fepd.start().log())

    def test_fifty_in_a_row(self):
        def descriptors():
            return len(os.listdir(f"/proc/{self.fepd.process.pid}/fd"))
        host = f"[host h]\npty = {self.scratch()}/tty\n"
        others = ["", self.counter + TELLER, self.counter + TELLER + CLERK + host,
                  f"{self.counter}speed = 1200\nhost = menu\n{CLERK}"
                  f"port = 127.0.0.1:{free_port()}\n", ""]
        self.fepd = self.daemon(self.desk)
        client, line = self.fepd.attach("desk"), self.connect(self.desk_port)
        line.send("up")
        client.expect("up")
        before = descriptors()
        for turn in range(50):
            text = f"<{turn}>".encode() * 100
            client.send(text)
            line.send(text)
            self.reload(self.desk + others[turn % len(others)])
            self.assertEqual(line.read(len(text)), text)
            self.assertEqual(client.read(len(text)), text)
        wait_for(lambda: descriptors() <= before, "descriptors to be closed")


if __name__ == "__main__":
    main()
