"""commit-interval puts off what nobody waits for, and nothing else."""

from harness import TestCase, free_port, main, wait_for


class Interval(TestCase):
    def rows(self, fepd, table):
        with fepd.open_database() as database:
            return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]

    def test_keys_wait_for_a_commit_that_somebody_needs(self):
        port = free_port()
        fepd = self.daemon(
            "commit-interval = 10 minutes\n[line desk]\nterminal = tty\necho = yes\n"
            f"speed = 1200\ndevice = listen:127.0.0.1:{port}\n")
        terminal = self.connect(port)
        fepd.await_line("desk")
        # At this speed their echo takes several default intervals.
        terminal.send("x" * 60)
        terminal.read(60)
        self.assertEqual(self.rows(fepd, "transcript"), 0)
        fepd.fepctl("send", "desk", "hello")
        self.assertGreater(self.rows(fepd, "transcript"), 0)

        fepd.config.write_text(fepd.config.read_text().replace("10 minutes", "100ms"))
        fepd.fepctl("reload")
        terminal.send("unawaited\r")
        wait_for(lambda: b"unawaited" in fepd.database_bytes(), "a commit")


if __name__ == "__main__":
    main()
