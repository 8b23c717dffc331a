"""The menu and the diagnostic routines, with the test as each teletype."""

import json
import shutil

from harness import TestCase, free_port, main, wait_for

MORNING = "GOOD MORNING, U*U*U* 1234567890 (-?/)"


class MenuTest(TestCase):
    def setUp(self):
        self.ports = {name: free_port() for name in ("ann", "bob_2", "own")}
        lines = "".join(f"""
            [line {name}]
            terminal = tty
            device = listen:127.0.0.1:{port}
            parity = space
            pace = no
            escape = +++
            host = {"private" if name == "own" else "menu"}
            """ for name, port in self.ports.items())
        self.fepd = self.daemon(f"""{lines}
            [host factor]
            exec = {shutil.which("factor")}
            callable = yes
            [host private]
            exec = {shutil.which("rev")}
            """)

    def sit(self, name):
        terminal = self.connect(self.ports[name])
        wait_for(lambda: self.fepd.station(name)["state"] == "up", name)
        if name != "own":
            terminal.expect("fepd: ")
        return terminal

    def enter(self, terminal, line, answer):
        terminal.send(line + "\r")
        return terminal.expect(answer).decode()

    def test_call_escape_go_back_and_hang_up(self):
        ann = self.sit("ann")
        self.enter(ann, "LOGON SMITH\r12", "12: 2 2 3")
        self.enter(ann, "+++", "fepd: ")
        self.enter(ann, "BACK\r35", "35: 5 7")
        self.enter(self.sit("bob_2"), "W", "ann on factor")
        self.enter(ann, "+++", "fepd: ")
        self.enter(ann, "HANG UP", "hung up")
        self.enter(ann, "BACK", "no call")

    def test_a_private_host_is_for_its_own_station(self):
        ann, own = self.sit("ann"), self.sit("own")
        self.assertNotIn("private", self.enter(ann, "hosts", "fepd: "))
        self.enter(ann, "call private", "no such host")
        self.enter(own, "abc", "cba")
        self.enter(ann, "compare own", "own is busy")
        self.enter(own, "+++", "fepd: ")
        self.enter(own, "hosts", "call factor, private")

    def test_a_message_outlasts_a_crash(self):
        self.enter(self.sit("ann"), "SEND BOB-2 LUNCH?", "stored for bob_2")
        self.fepd.kill()
        self.fepd.start()
        self.connect(self.ports["bob_2"]).expect("from ann: LUNCH?")

    def test_the_dialogue_may_end_before_the_store_answers(self):
        ann, bob = self.sit("ann"), self.sit("bob_2")
        self.enter(ann, "send bob gone\rfactor\r6", "6: 2 3")
        bob.expect("from ann: gone")

    def test_routines_from_the_menu(self):
        ann, bob = self.sit("ann"), self.sit("bob_2")
        self.enter(ann, "morning", MORNING)
        self.enter(ann, "compare", MORNING)
        self.enter(ann, "GOOD MOON", "column 8: wanted R, got O")
        self.enter(ann, "switch bob RYRY", "stored for bob_2")
        bob.expect("test from ann:")
        bob.expect("RYRY")
        self.enter(ann, "compare bob", "asked bob_2")
        bob.expect(MORNING)
        self.enter(bob, MORNING, "compare ok")
        ann.expect("bob_2: compare ok")
        bob.expect("fepd: ")

    def start_compare(self, terminal, *arguments):
        process = self.fepd.background("diagnose", *arguments)
        terminal.expect(MORNING)
        return process

    def test_fepctl_waits_for_a_comparison(self):
        own = self.sit("own")
        process = self.start_compare(own, "own", "compare")
        self.enter(own, MORNING, "compare ok")
        self.assertEqual(self.finish(process)[0], "own: compare ok\n")

        process = self.start_compare(own, "own", "compare", "--json")
        own.send("GOLD\r")
        result = json.loads(self.finish(process, 1)[0])
        self.assertEqual((result["passed"], result["column"]), (False, 3))

        self.start_compare(own, "own", "compare").kill()
        own.expect("test ended")
        self.enter(own, "abc", "cba")

        process = self.start_compare(own, "own", "compare")
        own.close()
        self.assertIn("broken off", self.finish(process, 1)[1])

    def test_stopping_ends_a_comparison(self):
        process = self.start_compare(self.sit("ann"), "ann", "compare")
        self.fepd.stop()
        self.finish(process, 1)

    def test_fepctl_prints_and_refuses(self):
        ann = self.sit("ann")
        for words, printed in (("morning", MORNING), ("switch RY  YR", "RY YR"),
                               ("confirm", '!~"}#|')):
            self.fepd.fepctl("diagnose", "ann", *words.split())
            self.assertRegex(ann.expect(printed)[:-len(printed)], rb"\n[\0\x7f]*$")
        for words, status, cause in (
                ("ann evening", 2, "the routines are"), ("ann switch", 2, "a text"),
                ("ann morning x", 2, "only switch"), ("anne morning", 1, "ann"),
                ("own compare", 1, "own is silent"),
                ("ann compare -t 1ms", 1, "no answer in time")):
            result = self.fepd.fepctl("diagnose", *words.split(), status=status)
            self.assertIn(cause, result.stderr)


if __name__ == "__main__":
    main()
