"""The tester, and the promises that it tests. PANDO_SEEDS asks for more seeds."""
import json
import os
import subprocess
from xml.etree import ElementTree

from driver import ROOT, PandoTest

SCENARIOS = ROOT / "tests/scenarios"


class Simulation(PandoTest):
    def sim(self, scenario, *words, **options):
        result = self.pando("sim", SCENARIOS / f"{scenario}.toml", *words, **options)
        return [json.loads(line) for line in result.lines]

    def test_mixed_faults_break_no_promise(self):
        for seed in range(int(os.environ.get("PANDO_SEEDS", 20))):
            run, = self.sim("mixed-faults", "--seed", seed)
            self.assertGreater(run["actions"]["put"]["count"], run["actions"]["put"]["failed"])

    def test_the_indexes_are_never_short_under_faults(self):
        for run in self.sim("searches", "--seeds", 6):
            self.assertGreater(run["actions"]["search"]["count"], 20)

    def test_views_are_never_stale_under_faults_and_count_each_version_once(self):
        runs = self.sim("views", "--seeds", 6)
        self.assertGreater(sum(run["answered_by_views"] for run in runs),
                           sum(run["actions"]["view"]["count"] for run in runs) / 2)

    def test_communities_publish_and_every_strategy_finds_the_useful_views(self):
        scenario = self.write("views.toml", "peers = 20\n[views]\ncommunities = 4\n"
                                            "document_bytes = 10000\ndefinitions = 80")
        look_up = json.loads(self.pando("sim", scenario).out)["look_up"]
        li, rli, lpi, _ = (strategy["found"] for strategy in look_up["strategies"])
        self.assertTrue(20 <= look_up["useful"] <= lpi < rli <= li, look_up)

    def test_one_fault_at_a_time_fails_nothing(self):
        run, = self.sim("one-at-a-time")
        self.assertGreater(run["actions"]["query"]["count"], 100)

    def test_a_broken_quorum_is_found_out(self):
        runs = self.sim("broken-quorum", "--seeds", 3, status=1)
        self.assertRegex(str([run["violations"] for run in runs]), "acknowledged write .* is lost")

    def test_the_adaptive_cache_of_paths_beats_caching_nothing_and_everything(self):
        scenario = self.write("paths.toml", "peers = 100\nreplicas = 1\n[workload]\nclients = 16\n"
                                            "[path_index]\npaths = 400\nsearches = 600")
        runs = json.loads(self.pando("sim", scenario, "--plot", "paths.svg").out)["runs"]
        self.assertEqual([run["cache"] for run in runs], ["adaptive", "nothing", "everything"] * 2)
        self.assertLess(runs[0]["search_messages"], runs[1]["search_messages"])
        self.assertLess(runs[0]["cache_messages"], runs[2]["cache_messages"])
        self.assertTrue(ElementTree.parse(self.folder / "paths.svg").findall(".//{*}rect"))

    def test_the_cache_spares_the_holders_of_a_popular_series(self):
        run, = self.sim("popular-series")
        self.assertGreater(run["relief"], 3)

    def test_one_seed_gives_one_run(self):
        for name, seed in (("a", 7), ("b", 7), ("c", 8)):
            self.sim("mixed-faults", "--seed", seed, "--report", name, "--plot", f"{name}.svg")
        first, again, other = (json.loads((self.folder / name).read_text()) for name in "abc")
        self.assertEqual(first, again)
        self.assertNotEqual(first["faults"], other["faults"])
        self.assertTrue(all(it["hops"] and it["messages"] and it["bytes"]
                            for it in first["operations"] if not it["failure"]))
        marks = ElementTree.parse(self.folder / "a.svg").findall(".//{*}circle")
        self.assertGreaterEqual(len(marks), len(first["operations"]))

    def test_real_processes_keep_the_promises(self):
        if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode != 0:
            self.skipTest("network namespaces need a privilege")
        run, = self.sim("five-peers", "--real")
        self.assertEqual(run["members"], 5)

    def test_a_scenario_that_makes_no_sense_is_refused_with_the_cause(self):
        for text, cause in [("peers = ", "bad.toml:1"), ("peers = 5000", "peers"),
                            ("", "empty"), (b"# \xe9", "UTF-8"),
                            ("pears = 3", "pears"), ("seconds = 'long'", "seconds"),
                            ("[[faults]]\nkind = 'flood'", "kind"),
                            ("[workload]\nmix = { dance = 1 }", "dance")]:
            self.assertIn(cause, self.pando("sim", self.write("bad.toml", text), status=1).err)
