"""Runs the manual's examples, a page at a time.

A block fenced as `sh` must succeed. One fenced as `console` must also print what it shows, where
`...` stands for anything. One fenced as `bash` needs what a test has not, such as another machine.
"""
import re
import subprocess

from driver import PANDO, ROOT, TIMEOUT, PandoTest, environment
from network_driver import free_port

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Each command, with what it must print or None."""
    for kind, block in re.findall(r"^```(sh|console)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if kind == "sh":
            yield from ((command, None)
                        for command in re.findall(r"^[^\s#].*(?:\n .*)*", block, re.MULTILINE))
        else:
            yield from re.findall(r"^\$ (.*\n(?:    .*\n)*)((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


class Manual(PandoTest):
    def run_page(self, path):
        ports = {}
        page = re.sub(r"\b74\d\d\b", lambda port: ports.setdefault(port[0], str(free_port())),
                      path.read_text())
        (self.folder / "examples").symlink_to(ROOT / "examples")
        (self.folder / "tests").symlink_to(ROOT / "tests")
        (self.folder / "build").symlink_to(PANDO.parent)
        options = {
            "cwd": self.folder,
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "text": True,
            "env": environment(PATH=f"{PANDO.parent}:/usr/bin:/bin", no_proxy="*")
        }
        exports = ""
        for command, shown in examples(page):
            if command.startswith("export "):
                exports += command + "\n"
            elif command.rstrip().endswith("&"):
                server = self.enterContext(
                    subprocess.Popen(["bash", "-c", "exec " + command.rstrip("& \n")],
                                     stderr=subprocess.DEVNULL, **options))
                self.addCleanup(server.terminate)
                self.assertRegex(server.stdout.readline(), "^ready ", command)
            else:
                done = subprocess.run(["bash", "-eo", "pipefail", "-c", exports + command],
                                      stderr=subprocess.STDOUT, timeout=TIMEOUT, **options)
                if shown is None or " error " not in shown:
                    self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}")
                if shown is not None:
                    self.assertRegex(
                        done.stdout,
                        r"(?s)\A" + ".*".join(map(re.escape, shown.split("..."))) + r"\Z", command)

    def test_links_lead_somewhere(self):
        for page in PAGES + [ROOT / "CONTRIBUTING.md"]:
            for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(?:#([^)]*))?\)",
                                           re.sub(r"(?s)```.*?```|`[^`\n]*`", "",
                                                  page.read_text())):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {file}")
                if anchor:
                    headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                    self.assertIn(
                        anchor,
                        [re.sub(r"[^\w -]", "", it).lower().replace(" ", "-")
                         for it in headings], page.name)


for each in PAGES:
    if any(examples(each.read_text())):
        setattr(Manual, f"test_{each.stem.lower()}", lambda self, path=each: self.run_page(path))
