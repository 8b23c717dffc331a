"""fepd and the system's tables of hosts and users, in namespaces of its own."""

import os
import subprocess
import sys
import unittest

from harness import BUILD, PATIENCE, Daemon, TestCase, built_with, main, tool, wait_for

# The only name server is a socket that nobody reads.
DEAF = """import os, socket, sys
deaf = socket.socket(type=socket.SOCK_DGRAM)
deaf.bind(("127.0.0.1", 53))
deaf.set_inheritable(True)
os.execv(sys.argv[1], sys.argv[1:])"""


def isolated(folder, options, tables, command):
    """A script that runs the command with these tables in place of those in /etc."""
    steps = ["[ ! -d /run/nscd ] || mount -t tmpfs none /run/nscd"]
    for name, text in tables.items():
        (folder / name).write_text(text)
        steps.append(f"mount --bind {folder / name} /etc/{name}")
    (folder / "inner").write_text("\n".join([*steps, f'{command} "$@"\n']))
    script = folder / "outer"
    script.write_text(
        f'#!/bin/sh\nexec unshare --mount {options} sh -e {folder}/inner "$@"\n')
    script.chmod(0o755)
    return script


def need_namespaces(*options):
    if subprocess.run(["unshare", "--mount", *options, "true"]).returncode != 0:
        raise unittest.SkipTest("namespaces are not allowed here")


class Names(TestCase):
    def start(self, sources, hosts, names):
        """Each line calls the daemon's own telnet port, by its name."""
        need_namespaces("--map-root-user", "--net")
        folder = self.scratch()
        self.hosts = folder / "hosts"
        (folder / "deaf.py").write_text(DEAF)
        script = isolated(folder, "--map-root-user --net", {
            "hosts": hosts,
            "nsswitch.conf": f"hosts: {sources}\n",
            "resolv.conf": "nameserver 127.0.0.1\noptions timeout:30 attempts:5\n",
        }, f"{tool('ip')} link set lo up\n"
           f"exec {sys.executable} {folder}/deaf.py {BUILD}/fepd")
        daemon = Daemon(self, "")
        self.configure(daemon, names)
        return daemon.start(executable=script)

    def configure(self, daemon, names):
        daemon.configure("".join(
            f"[line {line}]\nterminal = tty\n"
            f"device = connect:{name}:{daemon.port if line == 'desk' else 1000 + i}\n"
            for i, (line, name) in enumerate(names.items())))

    def test_a_corrected_address_is_seen(self):
        daemon = self.start("files", "127.0.0.9 desk.test\n", {"desk": "desk.test"})
        daemon.await_log("refused")
        self.hosts.write_text("127.0.0.1 desk.test\n")
        daemon.await_line("desk")

    def test_a_new_name_is_seen(self):
        daemon = self.start("files", "", {"desk": "desk.test"})
        daemon.await_log("cannot find desk.test")
        self.hosts.write_text("127.0.0.1 desk.test\n")
        daemon.await_line("desk")

    def test_slow_names_hold_up_no_other_nor_a_reload_nor_a_stop(self):
        slow = {f"slow{i}": f"slow{i % 3}.test" for i in range(70)}
        daemon = self.start("files dns", "127.0.0.1 desk.test\n",
                            {**slow, "desk": "desk.test"})
        daemon.await_line("desk")
        self.configure(daemon, {f"many{i}": f"many{i}.test" for i in range(100)})
        daemon.fepctl("reload")
        tasks = f"/proc/{daemon.process.pid}/task"
        wait_for(lambda: len(os.listdir(tasks)) > 64, "a thread for each name")
        self.assertLess(len(os.listdir(tasks)), 74)
        daemon.stop()


@unittest.skipUnless(os.geteuid() == 0, "only root can act as another user")
class ServiceUser(TestCase):
    def setUp(self):
        need_namespaces()
        self.fepd = Daemon(self, "")
        self.folder = self.fepd.folder
        os.chown(self.folder, 901, 901)
        self.fepd.config.chmod(0o644)

    def as_root(self, command, user="fepd"):
        script = isolated(self.scratch(), "", {
            "passwd": f"root:x:0:0::/:/bin/sh\n{user}:x:901:901::/:/bin/false\n",
            "group": f"root:x:0:\n{user}:x:901:\ncerts:x:902:{user}\n",
            "nsswitch.conf": "passwd: files\ngroup: files\n",
        }, "exec sh -c")
        return subprocess.run([script, command], capture_output=True, text=True,
                              check=True, timeout=PATIENCE).stderr

    def warnings(self, user="fepd"):
        return self.as_root(f"{BUILD}/fepd -n -c {self.fepd.config}", user).splitlines()

    def test_each_file_is_named_and_its_cure_works(self):
        program, key, certificate = (self.folder / n for n in ("run", "key", "cert"))
        files = [self.fepd.config, self.fepd.database, program]
        tls = ""
        if built_with("OPENSSL"):
            subprocess.run([tool("openssl"), "req", "-x509", "-newkey", "ed25519",
                            "-nodes", "-subj", "/CN=test", "-keyout", key,
                            "-out", certificate], check=True, capture_output=True)
            tls = f"tls-listen = 992\ntls-key = {key}\ntls-certificate = {certificate}"
            files += [key, certificate]
        self.fepd.configure(f"{tls}\n[host job]\nexec = {program}")
        for file in files:
            file.touch()
            file.chmod(0o700)
        self.assertEqual(self.warnings(user="other"), [])
        warnings = self.warnings()
        self.assertCountEqual([w.split(":")[0] for w in warnings], map(str, files))
        for warning in warnings:
            self.as_root(warning.split("; run: ")[1])
        self.assertEqual(self.warnings(), [])

    def test_a_shut_folder_is_named_and_other_groups_count(self):
        private = self.folder / "private"
        private.mkdir(0o710)
        self.fepd.config.symlink_to(self.fepd.config.rename(private / "conf"))
        self.assertRegex(self.warnings()[0], f"let that user enter {private}$")
        os.chown(private, 0, 902)
        self.assertEqual(self.warnings(), [])


if __name__ == "__main__":
    main()
