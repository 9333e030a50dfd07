"""What was acknowledged is kept through kills, full disks and other writers."""
import json
import random
import resource
import time
from concurrent.futures import ThreadPoolExecutor

from driver import TIMEOUT, PandoTest


def document(seed, items):
    numbers = random.Random(seed)
    return "<r>" + "".join(f"<i>{numbers.getrandbits(99)}</i>" for _ in range(items)) + "</r>"


class Durability(PandoTest):
    def db(self, *words, **options):
        return self.pando(*words, "--db", "db", **options)

    def test_a_killed_put_loses_nothing_and_leaves_no_half(self):
        delays = random.Random(1)
        sizes = {"small.xml": 3, "large.xml": 20000}
        stored = {name: [] for name in sizes}
        kills = 0
        for number in range(24):
            offered = {name: document(number, items) + "\n" for name, items in sizes.items()}
            for name, text in offered.items():
                self.write(f"in/{name}", text)
            start = time.monotonic()
            process = self.start("put", "in", "--db", "db")
            if number % 4 == 0:
                self.assertEqual(process.wait(TIMEOUT), 0)
                duration = time.monotonic() - start
            else:
                time.sleep(delays.uniform(0.3, 1) * duration)
                process.kill()
                kills += process.wait(TIMEOUT) != 0
            for name, versions in stored.items():
                text = self.db("get", name).out
                if process.returncode == 0 or text != versions[-1]:
                    self.assertTrue(text == offered[name], f"{name} after put {number}")
                    versions.append(text)
        self.assertGreater(kills, 0)
        for name, versions in stored.items():
            for number, text in enumerate(versions, 1):
                self.assertTrue(self.db("get", name, "--version", number).out == text)

    def test_a_put_that_cannot_be_written_changes_nothing(self):
        def limit_files():
            resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))

        self.db("put", self.write("a.xml", "<kept/>"))
        self.write("a.xml", document(1, 60000))
        result = self.db("put", "a.xml", status=1, preexec_fn=limit_files)
        self.assertIn("cannot write to the database", result.err)
        self.assertEqual(self.db("get", "/a.xml").out, "<kept/>\n")
        self.assertIn("version 2", self.db("put", "a.xml").out)

    def test_a_damaged_block_is_reported_by_name(self):
        self.db("put", self.write("a.xml", document(1, 20000)))
        for table in (self.folder / "db/tables").iterdir():
            table.unlink()
        with open(self.folder / "db/data.mdb", "r+b") as data:
            data.seek(100_000)
            data.write(b"a bad sector")
        result = self.db("query", "try { count(collection()//i) } catch * { 0 }", status=1)
        self.assertIn("/a.xml is damaged", result.err)

    def test_processes_create_and_fill_one_database_together(self):
        paths = [self.write(f"{number}.xml", document(number, 2000)) for number in range(6)]
        with ThreadPoolExecutor(len(paths)) as pool:
            list(pool.map(lambda path: self.db("put", path), paths))
        self.assertEqual(self.db("ls").lines, [f"/{path.name}" for path in paths])

    def test_concurrent_updates_all_count(self):
        self.db("put", self.write("n.xml", "<n>0</n>"))
        add_one = "let $n := doc('/n.xml')/n return replace value of node $n with $n + 1"
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda _: self.db("query", add_one), range(80)))
        self.assertEqual(self.db("get", "/n.xml").out, "<n>80</n>\n")
        self.assertEqual(json.loads(self.db("ls", "--json").out)[0]["version"], 81)
