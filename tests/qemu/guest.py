"""QEMU machines with no network, a 16550 and an FTDI."""

import lzma
import re
import shutil
import socket
import subprocess
import tarfile
from pathlib import Path

from harness import BUILD, Channel, wait_for

HERE = Path(__file__).parent
KERNEL = BUILD / "kernel"
DEBIAN = BUILD / "debian"
MODULES = ["usb-common", "usbcore", "xhci-hcd", "xhci-pci", "usbserial", "ftdi_sio"]


def install(program, root):
    listing = subprocess.run(["ldd", program], capture_output=True, text=True).stdout
    for library in re.findall(r"(/\S+) \(0x", listing):
        copy = root / library.lstrip("/")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(library, copy)
    shutil.copy(program, root / "bin")


def make_initramfs(folder):
    root = folder / "root"
    (root / "bin").mkdir(parents=True)
    (root / "modules").mkdir()
    shutil.copy(HERE / "init", root)
    subprocess.run(["cc", "-o", root / "bin/wrap", HERE / "wrap.c"], check=True)
    for program in shutil.which("busybox"), BUILD / "fepd", BUILD / "fepctl":
        install(program, root)
    for order, name in enumerate(MODULES):
        module = next(KERNEL.rglob(f"{name}.ko*"))
        with (lzma.open if module.suffix == ".xz" else open)(module, "rb") as file:
            (root / f"modules/{order}-{name}.ko").write_bytes(file.read())
    subprocess.run("find . | cpio --quiet -o -H newc >../initramfs", shell=True,
                   cwd=root, check=True)


class Machine:
    """`uart` is the far end of ttyS1, and `usb` of the FTDI. `options` say what to
    boot, which must put a shell on the console that prompts with its last status."""

    def __init__(self, folder, cleanup, options):
        self.folder = folder
        self.cleanup = cleanup
        qemu = subprocess.Popen(self._command() + options, cwd=folder,
                                stdin=subprocess.DEVNULL)
        cleanup(qemu.wait)
        cleanup(qemu.kill)
        self.console, self.monitor, self.uart, self.usb = map(
            self._connect, ["console", "monitor", "uart", "usb"])
        self.monitor.expect("(qemu) ")
        self.order("cont")

    @staticmethod
    def _command():
        command = """qemu-system-x86_64 -S -nodefaults -nic none -display none -m 512
            -device qemu-xhci -mon monitor
            -serial chardev:console -serial chardev:uart""".split()
        for name in "console", "monitor", "uart", "usb":
            command += ["-chardev", f"socket,id={name},path={name},server=on,wait=off"
                        + (",telnet=on" if name == "uart" else "")]
        return command

    def _connect(self, name):
        with socket.socket(socket.AF_UNIX) as end:
            wait_for(lambda: end.connect_ex(str(self.folder / name)) == 0, "QEMU")
            channel = Channel(end.detach())
        self.cleanup(channel.close)
        return channel

    def order(self, command):
        """Gives QEMU's monitor a command, and returns the answer."""
        self.monitor.send(command + "\n")
        return self.monitor.expect("(qemu) ").decode().split("\r\n", 1)[1][:-7]

    def attempt(self, command):
        """Runs a line of shell in the guest; returns its status and output."""
        self.console.send(command + "\n")
        output = self.console.expect("<status ").removesuffix(b"<status ")
        return int(self.console.expect(">\n")[:-2]), output.decode(errors="replace")

    def run(self, command):
        status, output = self.attempt(command)
        assert status == 0, f"{command}: status {status}: {output}"
        return output

    def send_break(self):
        self.uart.send(b"\xff\xf3")


class Guest(Machine):
    """Busybox and the programs just built. QEMU logs what the drivers do to the
    chips, and `trace` reads that log."""

    def __init__(self, folder, cleanup):
        make_initramfs(folder)
        super().__init__(folder, cleanup, [
            "-no-reboot", "-initrd", "initramfs", "-D", "trace",
            "-trace", "serial_update_parameters", "-trace", "usb_serial_set_*",
            "-kernel", next(KERNEL.rglob("vmlinuz-*")),
            "-append", "console=ttyS0 loglevel=1 panic=-1"])
        self.console.expect("guest is ready\n")
        self.order("trace-event serial_write on")

    def trace(self):
        return (self.folder / "trace").read_text()

    def register(self, number):
        return int(self.order(f"i /b {0x2f8 + number:#x}").split("=")[1], 16)


class Debian(Machine):
    """The disk that make-debian made, which stays as it was. `files` maps names to
    the files that the guest finds under them in /root."""

    def __init__(self, folder, cleanup, files):
        with tarfile.open(folder / "files", "w") as archive:
            for name, path in files.items():
                archive.add(path, name)
        super().__init__(folder, cleanup, [
            "-kernel", DEBIAN / "vmlinuz", "-initrd", DEBIAN / "initramfs",
            "-drive", f"file={DEBIAN}/disk,format=raw,if=virtio,snapshot=on",
            "-drive", "file=files,format=raw,if=virtio",
            # With random addresses, QEMU translates each program anew at each run.
            "-append", "norandmaps mitigations=off "
            "console=ttyS0 rw quiet loglevel=1 systemd.debug_shell=ttyS0 "
            "systemd.mask=serial-getty@ttyS0.service systemd.mask=getty.target"])
        self._await_boot()
        self.run("tar -xf /dev/vdb")

    def _await_boot(self):
        before = self.console.expect("# ")
        self.console.send("stty -echo -onlcr; PS1='<status $?>\n' PS2=\n")
        self.console.expect("<status 0>\n")
        self.run("cd /root; export TERM=dumb SYSTEMD_PAGER= SYSTEMD_COLORS=0")
        self.run("until systemctl -q is-active default.target; do sleep 5; done")
        return before.decode(errors="replace")

    def reset(self):
        """Boots with no shutdown, and returns what the console last said."""
        self.order("system_reset")
        return self._await_boot()
