"""Views change no answer: generated views and queries, through puts, updates and removals."""
import json
import os

from driver import SEED
from network_driver import NetworkTest
from view_generator import ViewGenerator

FAMILIES = int(os.environ.get("PANDO_FAMILIES", 30))
NAMES = [f"/{side}/{number}.xml" for side in "lr" for number in range(6)]


class ViewDifferential(NetworkTest):
    def do(self, *words, **options):
        return self.pando(*words, *self.generator.pick(self.places), **options)

    def change(self, count):
        for name in self.generator.random.sample(NAMES, count):
            how = self.generator.pick(["put", "put", "rm", "update"])
            if name not in self.present or how == "put":
                file = self.write(name[1:], self.generator.document())
                self.do("put", file, "--to", name[:2])
                self.present.add(name)
            elif how == "rm" and name != NAMES[0]:
                self.do("rm", name)
                self.present.remove(name)
            else:
                self.do("query", f"insert node {self.generator.element(2)} into doc('{name}')/r")

    def check_family(self):
        pattern = self.generator.pattern()
        views = {f"v{number}": text for number, text in enumerate(self.generator.views(*pattern))}
        for name, text in views.items():
            self.do("view", "create", name, text)
        self.change(3)
        for query in self.generator.queries(*pattern):
            expected = self.do("query", query, "--no-views").bytes
            found = self.do("query", query, "--stats")
            self.assertEqual(found.bytes, expected, (query, views))
            self.counts["queries"] += 1
            self.counts["by views"] += bool(found.stats["views_used"])
            self.counts["by several"] += len(found.stats["views_used"]) > 1
            self.counts[
                "by views, not empty"] += bool(found.stats["views_used"]) and len(expected) > 2
        for name, text in views.items():
            self.check_view(name, text)
            self.do("view", "drop", name)

    def check_view(self, name, text):
        expected = self.do("query", text, "--no-views").lines
        self.assertEqual(self.do("view", "read", name).lines, expected, text)
        status, = (it for it in json.loads(self.do("view", "ls", "--json").out)
                   if it["name"] == name)
        self.assertEqual((status["tuples"], status["lag"]), (len(expected), 0), text)

    def check(self, places, families):
        self.generator, self.places, self.present = ViewGenerator(SEED), places, set()
        self.counts = dict.fromkeys(["queries", "by views", "by views, not empty", "by several"], 0)
        self.change(len(NAMES))
        for _ in range(families):
            self.check_family()
        print(self.id(), self.counts)
        self.assertGreater(self.counts["by views"], self.counts["queries"] * 0.4)
        self.assertGreater(self.counts["by views, not empty"], self.counts["queries"] * 0.2)

    def test_in_a_folder(self):
        self.check([("--db", "db")], 2 * FAMILIES)
        self.assertGreater(self.counts["by several"], 0)

    def test_over_peers(self):
        self.check([("--peer", peer.address) for peer in self.network(4, replicas=2)], FAMILIES)
