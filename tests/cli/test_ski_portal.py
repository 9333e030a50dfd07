"""The example of the Active XML paper, with its edges, calls and advice."""
from driver import PANDO, ROOT, PandoTest


class SkiPortal(PandoTest):
    def test_the_example_gives_the_answers_of_the_paper(self):
        tour = self.call_tool(ROOT / "examples/ski-portal/run", PANDO=str(PANDO))
        self.assertIn("different replicas of one node", tour)
