"""A daemon whose disk and wall clock the test controls, through faults.c."""

import atexit
import functools
import os
import shutil
import subprocess
import tempfile

from harness import SOURCE, Daemon


@functools.cache
def library(name="faults"):
    folder = tempfile.mkdtemp(prefix="fepd-test-")
    atexit.register(shutil.rmtree, folder)
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC",
                    "-o", f"{folder}/{name}.so",
                    SOURCE / f"tests/e2e/{name}.c"], check=True)
    return f"{folder}/{name}.so"


class FaultyDaemon(Daemon):
    def start(self):
        asan = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        return super().start(env={**os.environ, "LD_PRELOAD": library(),
                                  "FEPD_FAULTS": self.folder, "ASAN_OPTIONS": asan})

    def begin(self, fault):
        (self.folder / fault).touch()
        self.test.addCleanup(self.end, fault)

    def end(self, fault):
        (self.folder / fault).unlink(missing_ok=True)

    def has_stalled(self):
        return (self.folder / "stalled").exists()

    def shift_clock(self, seconds):
        """From the true time."""
        link = self.folder / "next-clock"
        link.symlink_to(str(int(seconds)))
        link.replace(self.folder / "clock")
