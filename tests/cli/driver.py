"""Runs the built program as a user would. PANDO names it; the default is build/pando."""
import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PANDO = (ROOT / os.environ.get("PANDO", "build/pando")).resolve()
DATA = (ROOT / os.environ.get("PANDO_DATA", "../shared/data")).resolve()
TIMEOUT = 300


def environment(**added):
    inherited = {name: value for name, value in os.environ.items()
                 if name not in ("PANDO_DB", "PANDO_PEER")}
    return inherited | added


def document(seed, items):
    """About 37 bytes an item, which do not compress to less than 13."""
    numbers = random.Random(seed)
    return "<r>" + "".join(f"<i>{numbers.getrandbits(99)}</i>" for _ in range(items)) + "</r>"


class Result:
    def __init__(self, process):
        self.status = process.returncode
        self.bytes = process.stdout or b""
        self.out = self.bytes.decode(errors="replace")
        self.err = process.stderr.decode(errors="replace")

    @property
    def lines(self):
        return self.out.splitlines()

    @property
    def stats(self):
        return json.loads(self.err.splitlines()[-1])


class PandoTest(unittest.TestCase):
    """Each test has a folder of its own, which is the program's working directory."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="pando-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name).resolve()

    def write(self, name, content):
        """Makes a file of text (as UTF-8) or bytes, with the folders above it."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def damage(self, path, offset):
        with open(path, "r+b") as file:
            file.seek(offset)
            file.write(b"a bad sector")

    def data(self, name):
        """A path in the public test data; the test is skipped without it."""
        if not (DATA / name).exists():
            self.skipTest(f"{DATA / name} is absent")
        return DATA / name

    def pando(self, *words, status=0, stdin=b"", env=None, stdout=subprocess.PIPE, **options):
        """Runs the program to its end, and checks its exit status unless that is None."""
        result = Result(subprocess.run(
            [PANDO, *map(str, words)], cwd=self.folder, env=environment(**(env or {})),
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            stdout=stdout, stderr=subprocess.PIPE, timeout=TIMEOUT, **options))
        if status is not None:
            self.assertEqual(result.status, status, f"pando {words}: {result.err}")
        return result

    def start(self, *words, env=None, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
        """Starts the program. It is killed, if it still runs, when the test ends."""
        process = subprocess.Popen(
            [PANDO, *map(str, words)], cwd=self.folder, env=environment(**(env or {})),
            stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process
