"""A real 3270 emulator, worked by script."""

import os
import subprocess

from harness import wait_for


class Display:
    def __init__(self, test, port):
        self.process = test.spawn("s3270", "-model", "3278-2", bufsize=0,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.answers = test.channel(os.dup(self.process.stdout.fileno()))
        self.do("Set(aidWait,false)")
        self.do(f"Connect(127.0.0.1:{port})")

    def do(self, action):
        self.process.stdin.write(f"{action}\n".encode())
        text = ""
        while (line := self.answers.expect("\n").decode()) != "ok\n":
            assert line != "error\n", f"{action}: {text}"
            text += line
        return text

    def see(self, wanted):
        return wait_for(lambda: wanted in (screen := self.do("Ascii()")) and screen,
                        f"{wanted!r} on the screen")

    def enter(self, text):
        for action in "Wait(InputField)", f'String("{text}")', "Enter()":
            self.do(action)
