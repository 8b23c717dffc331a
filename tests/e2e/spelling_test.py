"""Values that are valid, but were probably meant otherwise."""
import os
import subprocess
import tempfile
import unittest

from harness import BUILD, main


class Warnings(unittest.TestCase):
    def warnings(self, text):
        with tempfile.NamedTemporaryFile("w") as file:
            print(text, file=file, flush=True)
            os.chmod(file.name, 0o644)  # or root is warned, where fepd is installed
            return subprocess.run([BUILD / "fepd", "-n", "-c", file.name], check=True,
                                  capture_output=True, text=True).stderr

    def test_a_speed_in_thousands(self):
        line = "[line a]\nterminal = tty\ndevice = pty:x\nspeed = "
        self.assertRegex(self.warnings(line + "19.2"), "warning: .*:4: .*= 19200")
        for speed in "19.2k", "45.45", "134,5", "9600 baud":
            self.assertEqual(self.warnings(line + speed), "")

    def test_an_age_in_minutes(self):
        self.assertIn("6months", self.warnings("[fepd]\ntranscript-age = 6m"))
        self.assertEqual(self.warnings("[fepd]\nlogin-time = 6M"), "")


if __name__ == "__main__":
    main()
