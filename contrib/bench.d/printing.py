"""What emphasis costs on a printer that cannot backspace."""

import harness
from measure import Figure, rig

LINE = "The quick brown fox jumps over the lazy dog and runs a mile"
WORD = "lazy"
RETURN = 4  # CR, then LF or a fill in its place, and two more fills


def bold():
    """The fewest is two passes, of which one stops at the end of the word."""
    fewest = len(LINE) + LINE.index(WORD) + len(WORD) + 2 * RETURN
    text = LINE.replace(WORD, "".join(f"{letter}\b{letter}" for letter in WORD))
    with rig() as case:
        port = harness.free_port()
        daemon = case.daemon(f"""
            [line desk]
            device = listen:127.0.0.1:{port}
            terminal = tty
            model = asr33
            answer-back = no
            pace = no
        """)
        terminal = case.connect(port)
        daemon.await_line("desk")
        daemon.fepctl("send", "desk", text)
        sent = terminal.expect(b"\n\0\0")
    yield Figure("characters sent", len(sent), "")
    yield Figure("characters / fewest", len(sent) / fewest, at_most=1.1)


BENCHMARKS = {"bold": bold}
