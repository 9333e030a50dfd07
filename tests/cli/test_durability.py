"""What was acknowledged is kept through kills, full disks and other writers."""
import json
import random
import resource
import time
from concurrent.futures import ThreadPoolExecutor

from driver import TIMEOUT, PandoTest, document


class Durability(PandoTest):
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
                text = self.do("get", name).out
                if process.returncode == 0 or text != versions[-1]:
                    self.assertTrue(text == offered[name], f"{name} after put {number}")
                    versions.append(text)
        self.assertGreater(kills, 0)
        for name, versions in stored.items():
            for number, text in enumerate(versions, 1):
                self.assertTrue(self.do("get", name, "--version", number).out == text)

    def assert_versions_are(self, expected):
        """The log may lack versions that gc was to drop, but never the last."""
        numbers = [entry["version"] for entry in json.loads(self.do("log", "a.xml", "--json").out)]
        self.assertEqual(numbers[-1], len(expected))
        for number in numbers:
            text = self.do("get", "a.xml", "--version", number).out
            self.assertTrue(text == expected[number - 1], f"version {number}")
        self.do("verify")

    def change(self, number, current):
        """A command, and the content that it leaves."""
        if number % 3 == 0:
            text = document(number, 20000) + "\n"
            return ("put", self.write("a.xml", text)), text
        if number % 3 == 1:
            update = f"insert node <e{number}/> into doc('/a.xml')/r"
            return ("query", update), current.replace("</r>", f"<e{number}/></r>")
        return ("gc", "--keep", 1), current

    def run_changes(self, disturbed):
        """`disturbed` runs a command so that it may fail, and says whether it did."""
        self.do("put", self.write("a.xml", "<r>.</r>"))
        versions = ["<r>.</r>\n"]
        failures = set()
        for number in range(45):
            words, text = self.change(number, versions[-1])
            failed = disturbed(number, words)
            failures |= {words[0]} if failed else set()
            if text != versions[-1] and (not failed or self.do("get", "a.xml").out == text):
                versions.append(text)
            self.assert_versions_are(versions)
        self.assertEqual(failures, {"put", "query", "gc"})

    def test_a_kill_during_a_put_an_update_or_gc_leaves_every_version_whole(self):
        delays = random.Random(2)
        durations = {}

        def killed(number, words):
            start = time.monotonic()
            process = self.start(*words, "--db", "db")
            if number % 9 < 3:
                process.communicate(timeout=TIMEOUT)
                durations[words[0]] = time.monotonic() - start
            else:
                time.sleep(delays.uniform(0, 1) * durations[words[0]])
                process.kill()
            return process.wait(TIMEOUT) != 0

        self.run_changes(killed)

    def test_a_full_disk_during_a_put_an_update_or_gc_leaves_every_version_whole(self):
        shares = random.Random(3)

        def on_full_disk(number, words):
            size = (self.folder / "db/data.mdb").stat().st_size
            limit = 1 << 40 if number % 9 < 3 else int(size * shares.uniform(0.1, 1.3))
            result = self.do(*words, status=None, preexec_fn=lambda: resource.setrlimit(
                resource.RLIMIT_FSIZE, (limit, limit)))
            if result.status != 0:
                self.assertIn("cannot write to the database", result.err)
            return result.status != 0

        self.run_changes(on_full_disk)

    def test_a_damaged_block_is_reported_by_name(self):
        self.do("put", self.write("a.xml", document(1, 20000)))
        for table in (self.folder / "db/tables").iterdir():
            table.unlink()
        self.damage(self.folder / "db/data.mdb", 100_000)
        result = self.do("query", "try { count(collection()//i) } catch * { 0 }", status=1)
        self.assertIn("/a.xml is damaged", result.err)

    def test_processes_create_and_fill_one_database_together(self):
        paths = [self.write(f"{number}.xml", document(number, 2000)) for number in range(6)]
        with ThreadPoolExecutor(len(paths)) as pool:
            list(pool.map(lambda path: self.do("put", path), paths))
        self.assertEqual(self.do("ls").lines, [f"/{path.name}" for path in paths])

    def test_concurrent_updates_all_count(self):
        self.do("put", self.write("n.xml", "<n>0</n>"))
        add_one = "let $n := doc('/n.xml')/n return replace value of node $n with $n + 1"
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda _: self.do("query", add_one), range(800)))
        self.assertEqual(self.do("get", "/n.xml").out, "<n>800</n>\n")
        self.assertEqual(json.loads(self.do("ls", "--json").out)[0]["version"], 801)
