"""TLS listeners, against openssl s_client and Python's ssl."""

import os
import select
import socket
import ssl
import subprocess

from harness import PATIENCE, Daemon, TestCase, built_with, free_port, main, wait_for
from vanish import vanish


def read_until(client, wanted):
    """With None, reads to the end, which must be a proper close_notify."""
    data = bytearray()
    while wanted is None or wanted not in data:
        more = client.recv(65536)
        if not more and wanted is None:
            break
        assert more, f"wanted {wanted!r}, got {data[-500:]!r}"
        data += more
    return bytes(data)


class Tls(TestCase):
    def setUp(self):
        if not built_with("OPENSSL"):
            self.skipTest("built without OpenSSL")
        self.folder = self.scratch()
        self.certificate, self.key = self.make_identity("fepd")
        self.port, self.line_port = free_port(), free_port()

    def make_identity(self, name, protection=("-nodes",)):
        certificate, key = self.folder / f"{name}.crt", self.folder / f"{name}.key"
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
             "ec_paramgen_curve:P-256", *protection, "-subj", "/CN=localhost",
             "-out", certificate, "-keyout", key], check=True, capture_output=True)
        return certificate, key

    def config(self, certificate=None, key=None):
        return (f"tls-listen = 127.0.0.1:{self.port}\n"
                f"tls-listen = 127.0.0.1:{free_port()}\n"
                f"tls-certificate = {certificate or self.certificate}\n"
                f"tls-key = {key or self.key}\n"
                f"[line desk]\nterminal = tty\ncode = binary\npace = no\n"
                f"transcript = no\ndevice = listen:127.0.0.1:{self.line_port}")

    def dial(self):
        context = ssl.create_default_context(cafile=self.certificate)
        context.options &= ~ssl.OP_IGNORE_UNEXPECTED_EOF
        client = context.wrap_socket(
            socket.create_connection(("127.0.0.1", self.port), PATIENCE),
            server_hostname="localhost", suppress_ragged_eofs=False)
        self.addCleanup(client.close)
        read_until(client, b"fepd> ")
        return client

    def attach(self, more=""):
        self.fepd = self.daemon(more + self.config())
        self.line = self.connect(self.line_port)
        self.fepd.await_line("desk")
        client = self.dial()
        client.sendall(b"attach desk\r\n")
        wait_for(lambda: self.fepd.station("desk")["clients"], "the client")
        return client

    def s_client(self, *options):
        return subprocess.run(
            ["openssl", "s_client", "-quiet", "-connect", f"127.0.0.1:{self.port}",
             "-CAfile", self.certificate, "-verify_return_error", *options],
            input=b"list\nquit\n", capture_output=True, timeout=PATIENCE)

    def test_versions(self):
        fepd = self.daemon(self.config())
        for version in "-tls1_2", "-tls1_3":
            result = self.s_client(version)
            self.assertEqual(result.returncode, 0, result.stderr)
            self.assertIn(b"desk", result.stdout)
        old = self.s_client("-tls1_1", "-cipher", "DEFAULT@SECLEVEL=0")
        self.assertIn(b"alert protocol version", old.stderr)
        fepd.await_log("handshake: unsupported protocol")

    def test_the_caller_keeps_its_address_and_hears_the_last_words(self):
        client = self.attach()
        self.assertIn("%s:%d" % client.getsockname(),
                      self.fepd.station("desk")["attached"])
        self.fepd.stop()
        self.assertIn(b"fepd is stopping", read_until(client, None))

    def test_a_caller_that_vanishes_takes_nothing(self):
        client = self.attach("keepalive = 1s\n")
        self.line.send("first.")
        read_until(client, b"first.")
        wait_for(lambda: self.fepd.station("desk")["unread"] == 0, "its receipt")
        vanish(client)
        self.line.send("second.")
        self.fepd.await_log("its machine no longer answers")
        self.assertNotIn(b"first.", self.fepd.attach("desk").expect("second."))

    def test_a_fast_sender_is_held_back_and_loses_nothing(self):
        client = self.attach()
        block = bytes(range(32, 96)) * 256
        client.setblocking(False)
        blocks = 0
        while select.select([], [client], [], 0.3)[1]:
            try:
                client.send(block)
            except ssl.SSLWantWriteError:
                continue
            blocks += 1
            self.assertLess(blocks, 4096, "64 MiB went to a line that is not read")
        self.assertTrue(self.line.read(blocks * len(block)) == block * blocks)

    def test_a_late_reader_loses_nothing(self):
        client = self.attach()
        text = os.urandom(400_000).hex().encode() + b"END"
        self.line.send(text)
        wait_for(lambda: self.fepd.station("desk")["unread"], "input to be held")
        self.assertTrue(read_until(client, b"END").endswith(text))

    def test_what_is_sent_just_before_closing_arrives(self):
        client = self.attach()
        client.sendall(b"x" * 30_000 + b"TAIL")
        client.shutdown(socket.SHUT_WR)
        self.assertEqual(self.line.expect("TAIL").count(b"x"), 30_000)
        wait_for(lambda: not self.fepd.station("desk")["clients"], "it to leave")

    def test_idle_callers_make_way(self):
        fepd = self.daemon(self.config())
        idle = [self.connect(self.port) for _ in range(65)]
        self.assertEqual(idle[0].expect_end(), b"")
        self.assertIn("too many others are waiting", fepd.log())
        self.dial()

    def test_plain_telnet_is_refused(self):
        self.daemon(self.config())
        plain = self.connect(self.port)
        plain.send("attach desk\r\n")
        self.assertNotIn(b"desk", plain.expect_end())

    def test_check_names_the_cause(self):
        other = self.make_identity("other")[1]
        locked = self.make_identity("locked", ("-passout", "pass:secret"))
        for config, cause in [
            (self.config(key=other), "does not match the certificate"),
            (self.config(key=self.folder / "none"), "No such file"),
            (self.config(certificate=self.key), "cannot use the certificate"),
            (self.config(*locked), "no passphrase"),
            (self.config().replace("tls-key", "#"), "needs both"),
            (self.config().replace("tls-listen", "#"), "without tls-listen"),
            (f"listen = 127.0.0.1:{self.port}\n" + self.config(), "already used"),
        ]:
            self.assertRegex(Daemon(self, config).mistakes(),
                             rf"fepd.conf:\d+: .*{cause}")


if __name__ == "__main__":
    main()
