"""Two simulated TD820s and the real daemon, in each look-alike procedure."""

import subprocess

from harness import BUILD, PATIENCE, TestCase, free_port, main


class LookAlikes(TestCase):
    def converse(self, near, far, **options):
        device = f"127.0.0.1:{free_port()}"
        keys = "".join(f"{key} = {value}\n" for key, value in options.items())
        fepd = self.daemon(
            f"[line floor]\nterminal = td820\npace = no\n{keys}"
            f"device = listen:{device}\n"
            f"[station near]\nline = floor\naddress = {near}\n"
            f"[station far]\nline = floor\naddress = {far}\n")
        clients = {name: fepd.attach(name) for name in ("near", "far")}
        script = self.file(
            f'line "from near"\nstation {far}\nline "from far"\nexpect "to far"\n'
            f'station {near}\nexpect "to near"\n')
        fepterm = self.spawn(
            BUILD / "fepterm", "-t", "td820", "-a", near, "-a", far, "--fast",
            "--strict", "--linger", "0s", "-s", script,
            *(f"-o{key}={value}" for key, value in options.items()), device,
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
        for name, client in clients.items():
            client.expect(f"from {name}\r\n")
            client.send(f"to {name}\r\n")
        self.assertEqual(fepterm.wait(PATIENCE), 0)

    def test_2260(self):
        self.converse("1A", "1B", procedure="2260")

    def test_bisync_in_ebcdic(self):
        self.converse("0:1", "0:2", procedure="bsc", code="ebcdic")

    def test_bisync_in_bare_ascii(self):
        self.converse("0:1", "0:2", procedure="bsc", framing="bare")


if __name__ == "__main__":
    main()
