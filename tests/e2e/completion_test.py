"""Bash completion, against the real programs' help and a running daemon."""

import subprocess

from harness import BUILD, SOURCE, TestCase, free_port, main

COMPLETE = """
source "$1"; shift
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
"_${1##*/}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
echo "${COMPREPLY[*]}"
"""


def complete(line):
    """What Tab offers at the end of the line."""
    program, *words = line.split(" ")
    return sorted(subprocess.check_output(
        ["bash", "-c", COMPLETE, "bash", SOURCE / "contrib/completion" / program,
         BUILD / program, *words], text=True).split())


class Completion(TestCase):
    def start(self):
        fepd = self.daemon(
            f"[line counter]\nterminal = td820\n"
            f"device = listen:127.0.0.1:{free_port()}\n"
            "[station teller]\nline = counter\naddress = 1A\n"
            "[group tellers]\nline = counter\naddress = T\n")
        return f"fepctl -s {fepd.control}"

    def test_commands_and_options(self):
        self.assertEqual(complete("fepctl --json stat"), ["status"])
        self.assertIn("read-tape", complete("fepctl "))
        self.assertEqual(complete("fepctl trace x --fo"), ["--follow"])
        self.assertEqual(complete("fepctl send --fo"), [])
        self.assertEqual(complete("fepd --c"), ["--check", "--config"])
        self.assertEqual(complete("fepterm --s"), ["--script", "--strict"])
        self.assertEqual(complete("fepterm -t 27"), ["2740", "2741"])
        self.assertEqual(complete("fepterm -t tty -o ans"), ["answer-back="])

    def test_names_suit_the_argument(self):
        fepctl = self.start()
        for typed, offered in {
            "status ": "counter",
            "trace -f c": "counter",
            "send ": "counter teller tellers",  # a line's name is its broadcast
            "send teller ": "",
            "history -n ": "",
            "history -n 5 t": "teller tellers",
            "disable ": "counter line station teller tellers",
            "disable line ": "counter",
        }.items():
            with self.subTest(typed):
                self.assertEqual(complete(f"{fepctl} {typed}"), offered.split())

    def test_without_a_daemon_there_are_no_names(self):
        self.assertEqual(complete(f"fepctl -s {self.scratch()}/control send "), [])

    def test_tab_in_a_real_shell(self):
        fepctl = self.start()
        shell = self.on_pty("env", f"PATH={BUILD}:/usr/bin:/bin", "HISTFILE=",
                            "PS1=ready:", "bash", "--norc")
        shell.expect("ready:")
        shell.send(f"source {SOURCE}/contrib/completion/fepctl\n")
        shell.expect("ready:")
        shell.send(f"{fepctl.replace('-s ', '--socket=')} statu\tco\t\n")
        shell.expect("td820")


if __name__ == "__main__":
    main()
