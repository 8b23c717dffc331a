"""What `make install` writes, and that it works where it is meant to be."""

import os
import re
import subprocess

from harness import BUILD, PATIENCE, TestCase, main

PREFIX = re.search(r"(?m)^prefix = (.*)", (BUILD / "Makefile").read_text())[1]
ISOLATED = ["unshare", "--map-root-user", "--net", "--mount"]

# The staged files take the prefix's place, for this script alone.
MAIN_JOB = r"""
stage=$1 prefix=$2
ip link set lo up
mount --bind "$stage$prefix" "$prefix"
cd /
rm -r "$stage$prefix/var/run"
printf '[line desk]\nterminal = tty\nspeed = 9600\ndevice = pty:%s\n' \
    "$prefix/var/run/fepd/desk" >>"$prefix/etc/fepd.conf"
timeout 60 "$prefix/sbin/fepd" &
trap 'kill $!; wait $!' EXIT
until "$prefix/bin/fepctl" send desk HELLO; do kill -0 $!; sleep 0.05; done
echo quit | nc localhost 2741
echo 'expect HELLO' >"$stage/script"
"$prefix/bin/fepterm" -t tty -o speed=9600 -s "$stage/script" --linger 0s \
    "$prefix/var/run/fepd/desk"
"""


class Install(TestCase):
    def make(self, target):
        plain = {name: value for name, value in os.environ.items()
                 if not name.startswith("MAKE")}
        subprocess.run(["make", "-s", "-C", BUILD, target, f"DESTDIR={self.stage}"],
                       env=plain, check=True, stdout=subprocess.DEVNULL)

    def files(self):
        return {f"/{path.relative_to(self.stage)}" for path in self.stage.rglob("*")
                if not path.is_dir()}

    def setUp(self):
        self.stage = self.scratch()
        self.make("install")
        if f"{PREFIX}/etc/fepd.conf" not in self.files():
            self.skipTest("configured with folders outside the prefix")

    def test_all_is_under_the_prefix_and_can_be_removed(self):
        files = self.files()
        self.assertIn(f"{PREFIX}/share/bash-completion/completions/fepctl", files)
        self.assertEqual([name for name in files if not name.startswith(PREFIX)], [])
        for unit in self.stage.rglob("fepd.service"):
            self.assertIn(f"\nExecStart={PREFIX}/sbin/fepd\n", unit.read_text())
            self.assertNotRegex(unit.read_text(), r"@\w+@")
        self.make("uninstall")
        self.assertEqual(self.files(), set())

    def test_others_cannot_read_the_configuration_and_the_owners_is_kept(self):
        config = self.stage / f"{PREFIX}/etc/fepd.conf".lstrip("/")
        self.assertEqual(config.stat().st_mode & 0o777, 0o640)
        config.write_text("# mine\n")
        config.chmod(0o600)
        self.make("install")
        self.assertEqual((config.read_text(), config.stat().st_mode & 0o777),
                         ("# mine\n", 0o600))

    def test_it_runs_with_its_default_paths_and_no_run_folder(self):
        if not os.path.isdir(PREFIX) or subprocess.run([*ISOLATED, "true"]).returncode:
            self.skipTest("needs the prefix to exist, and user namespaces")
        result = subprocess.run(
            [*ISOLATED, "sh", "-euc", MAIN_JOB, "sh", self.stage, PREFIX],
            env={"PATH": "/usr/sbin:/usr/bin:/sbin:/bin"}, stdin=subprocess.DEVNULL,
            capture_output=True, text=True, errors="replace", timeout=PATIENCE)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn("fepd> ", result.stdout)
        self.assertIn("HELLO", result.stdout)


if __name__ == "__main__":
    main()
