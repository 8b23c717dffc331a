"""Clients and hosts whose machines vanish: they are dropped, and take nothing."""

import socket
import time

from harness import Server, TestCase, free_port, main, wait_for
from vanish import reappear, vanish


def unplug(channel, how=vanish):
    with socket.fromfd(channel.fd, socket.AF_INET, socket.SOCK_STREAM) as same:
        how(same)


class DeadPeers(TestCase):
    def start(self, more=""):
        line_port, self.port = free_port(), free_port()
        self.fepd = self.daemon(
            "keepalive = 1s\n[line desk]\nterminal = tty\ncode = binary\npace = no\n"
            f"device = listen:127.0.0.1:{line_port}\nport = 127.0.0.1:{self.port}\n"
            + more)
        self.line = self.connect(line_port)
        self.fepd.await_line("desk")

    def await_station(self, key, value):
        wait_for(lambda: self.fepd.station("desk")[key] == value, f"{key} = {value}")

    def direct(self):
        client = self.connect(self.port)
        self.await_station("clients", 1)
        return client

    def lose_after_one_word(self, reader):
        self.line.send("first.")
        reader.expect("first.")
        self.await_station("unread", 0)
        unplug(reader)
        self.line.send("second.")
        self.await_station("unread", 7)

    def assert_gets_the_second_word(self, reader):
        self.line.send("third.")
        self.assertNotIn(b"first.", reader.expect("second.third."))
        self.await_station("unread", 0)

    def test_a_client_at_the_prompt(self):
        self.start()
        self.lose_after_one_word(self.fepd.attach("desk"))
        self.fepd.await_log("its machine no longer answers")
        self.assert_gets_the_second_word(self.fepd.attach("desk"))

    def test_a_client_that_is_displaced_from_a_plain_bridge(self):
        self.start("transcript = no")
        self.lose_after_one_word(self.direct())
        self.assert_gets_the_second_word(self.connect(self.port))

    def test_a_late_acknowledgement_counts(self):
        self.start()
        client = self.direct()
        self.lose_after_one_word(client)
        unplug(client, reappear)
        client.expect("second.")
        self.await_station("unread", 0)

    def test_an_idle_client(self):
        self.start()
        unplug(self.direct())
        self.await_station("clients", 0)

    def test_a_client_that_does_not_read_is_alive_until_it_vanishes(self):
        self.start("transcript = no")
        client = self.direct()
        self.line.send(b"x" * 900000)
        time.sleep(3)  # longer than a dead one would last
        self.assertEqual(self.fepd.station("desk")["clients"], 1)
        unplug(client)
        self.await_station("clients", 0)

    def test_hosts(self):
        for kind in "tcp", "telnet":
            with self.subTest(kind):
                server = Server(self)
                self.start(f"host = far\n[host far]\n{kind} = 127.0.0.1:{server.port}")
                self.lose_after_one_word(server.accept())
                self.fepd.await_log("far has gone")
                self.assert_gets_the_second_word(server.accept())


if __name__ == "__main__":
    main()
