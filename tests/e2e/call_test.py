"""Telnet clients as terminals on hosts."""

import os
import threading

from harness import TestCase, main, wait_for

HOSTS = """
[host shell]
exec = sh
environment = PS1=ready:
callable = yes

[host count]
exec = sh -c 'stty raw -echo; echo go; head -c 4000000 | wc -c; seq 400000'
callable = yes

[host private]
exec = sh
"""


class Call(TestCase):
    def setUp(self):
        self.fepd = self.daemon(HOSTS)

    def call(self, host):
        client = self.connect(self.fepd.port)
        client.expect("Hosts to call: shell, count\r\n")
        client.send(f"call {host}\r\n")
        return client

    def test_only_callable_hosts_answer(self):
        self.call("private").expect('no callable host "private"')

    def test_real_telnet_gives_its_type_and_size(self):
        client = self.on_pty("telnet", "127.0.0.1", self.fepd.port)

        def has_new_size():
            client.send("stty size\r")
            return b"40 132" in client.expect("ready:")

        client.resize(31, 99)
        client.expect("fepd> ")
        client.send("call shell\r")
        client.expect("ready:")
        client.send("echo $TERM $(stty size)\r")
        self.assertIn(b"xterm 31 99\r", client.expect("ready:"))
        client.resize(40, 132)
        wait_for(has_new_size, "the new size")
        client.send("yes\r")
        client.expect("y\r\ny\r\n")
        client.send("\x03")
        client.expect("ready:")
        client.send("exit 2\r")
        client.expect("[shell has ended with status 2]")
        client.expect("fepd> ")

    def test_the_command_and_a_lost_client_hang_up(self):
        for escapes in True, False:
            client = self.call("shell")
            client.expect("ready:")
            client.send("echo $$\r\n")
            pid = int(client.expect("ready:").split()[-2])
            if escapes:
                client.send("\x18\r\nhangup\r\n")
                client.expect("[hung up]")
            else:
                client.close()
            wait_for(lambda: not os.path.exists(f"/proc/{pid}"), "the hang-up")

    def test_floods_arrive_whole_in_both_directions(self):
        client = self.call("count")
        client.expect("go\n")
        sender = threading.Thread(target=client.send, args=(b"x" * 4000000,))
        sender.start()
        client.expect("4000000\n")
        sender.join()
        wanted = "".join(f"{n}\n" for n in range(1, 400001)).encode()
        self.assertTrue(client.read(len(wanted)) == wanted)
        client.expect("[count has ended]")


if __name__ == "__main__":
    main()
