"""Every later fepd must find all that version 1 of the schema kept.

"fixture_test.py --write FILE" makes such a database with the present fepd. Do that
for a new version of the schema; never replace an old fixture.
"""

import shutil
import sys
import time

import ibm
import td820
from faults import FaultyDaemon
from harness import SOURCE, Server, TestCase, free_port, main, wait_for
from ibm import C, D, N, POLL, Y

FIXTURES = SOURCE / "tests" / "fixtures"
# The daemon's clock is set back to this day, so that no row ever expires.
WRITTEN = 1797724800


class Fixture(TestCase):
    def start(self, database=None, more=""):
        self.dock, self.desk = free_port(), free_port()
        self.fepd = FaultyDaemon(self, f"""
            [line dock]
            {ibm.CHECKED_2740}
            device = listen:127.0.0.1:{self.dock}
            {more}
            [line desk]
            terminal = td820
            address = 1A
            pace = no
            timeout = 1m
            device = listen:127.0.0.1:{self.desk}
            [line spare]
            terminal = 2741
            device = listen:127.0.0.1:{free_port()}""")
        if database:
            shutil.copyfile(database, self.fepd.database)
        self.fepd.shift_clock(WRITTEN - time.time())
        self.fepd.start()

    def write(self, path):
        self.start()
        line = self.connect(self.dock)
        line.expect(POLL)
        line.send(D + ibm.block("damaged\n", error=1))
        self.assertEqual(line.read(1), N)
        line.send(ibm.block("nobody read this\n"))
        self.assertEqual(line.read(1), Y)
        self.fepd.fepctl("send", "dock", "printed\nnot yet printed")
        self.fepd.fepctl("send", "dock", "café")
        line.send(C)
        ibm.accept_output(line)
        line.expect(ibm.B)
        line.send(Y)
        line.expect(ibm.encode("not yet"))
        line.close()

        asker = self.fepd.background("form", "desk", td820.ORDER)
        wait_for(lambda: self.fepd.station("desk")["queued"], "the form")
        asker.kill()
        self.fepd.fepctl("disable", "line", "spare")
        self.fepd.stop()
        shutil.copyfile(self.fepd.database, path)

    def test_state_transcript_and_audit(self):
        self.start(FIXTURES / "schema-1.db")
        events = self.fepd.json("audit")["audit"]
        self.assertEqual([event["action"] for event in events][:4],
                         ["send", "send", "form", "disable"])
        self.assertEqual(self.fepd.line("spare")["state"], "disabled")
        dock = self.fepd.line("dock")
        self.assertEqual((dock["bytes_in"], dock["faults"]["check"]), (33, 1))
        rows = self.fepd.json("history", "dock")["history"]
        self.assertEqual([(row["direction"], row["text"]) for row in rows],
                         [("in", "nobody read this"), ("out", "printed")])
        self.assertAlmostEqual(rows[0]["time"] / 1e6, WRITTEN, delta=60)

    def print_all(self):
        line = self.connect(self.dock)
        ibm.accept_output(line)
        printed = ""
        while not printed.endswith("cafe\n"):
            printed += ibm.decode(line.expect(ibm.B))
            line.read(1)
            line.send(Y)
        return line, printed

    def test_both_queues(self):
        self.start(FIXTURES / "schema-1.db")
        self.assertIn("café", self.fepd.fepctl("queue", "dock").stdout)
        self.fepd.attach("dock").expect("nobody read this\r\n")
        _, printed = self.print_all()
        self.assertEqual(printed.lstrip("\n"), "not yet printed\ncafe\n")

    def test_unread_input_is_not_for_a_host_that_is_added(self):
        server = Server(self)
        self.start(FIXTURES / "schema-1.db",
                   f"host = box\n[host box]\ntcp = {server.address}")
        line, _ = self.print_all()
        line.expect(POLL)
        line.send(D + ibm.block("fresh\n"))
        self.assertEqual(line.read(1), Y)
        self.assertEqual(server.accept().expect("fresh"), b"fresh")
        self.assertIn("nobody read this", self.fepd.fepctl("queue", "dock").stdout)

    def test_the_form(self):
        self.start(FIXTURES / "schema-1.db")
        terminal = td820.Terminal(self.connect(self.desk))
        self.assertIn(b"ORDER ENTRY", terminal.receive())
        terminal.transmit(td820.FILLED_IN)
        self.fepd.attach("desk").expect("customer=ACME")

    def test_the_present_schema_has_a_fixture(self):
        self.start()
        with self.fepd.open_database() as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
        self.assertTrue((FIXTURES / f"schema-{version}.db").exists())


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        fixture = Fixture()
        try:
            fixture.write(sys.argv[2])
        finally:
            fixture.doCleanups()
    else:
        main()
