"""Runs the built program as a user would. PANDO names it; the default is build/pando."""
import json
import os
import random
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PANDO = (ROOT / os.environ.get("PANDO", "build/pando")).resolve()
DATA = (ROOT / os.environ.get("PANDO_DATA", "../shared/data")).resolve()
SANITIZED = bool(os.environ.get("PANDO_SANITIZE"))
TIMEOUT = 300
SEED = int(os.environ.get("PANDO_SEED", 1))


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

    place = ("--db", "db")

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

    def unpack(self, version, below=""):
        """Lays out the folders that an earlier release wrote."""
        with tarfile.open(ROOT / f"tests/fixtures/format-{version}.tar.gz") as fixture:
            fixture.extractall(self.folder / below)

    def certify(self):
        """Gives the files of a self-signed certificate for loopback, and of its key."""
        self.call_tool(*"openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem "
                       "-subj /CN=pando -addext subjectAltName=IP:127.0.0.1".split())
        return self.folder / "cert.pem", self.folder / "key.pem"

    def call_tool(self, *words, **env):
        """Gives the output of another program, which must succeed."""
        done = subprocess.run(list(map(str, words)), cwd=self.folder, env=environment(**env),
                              text=True, capture_output=True, timeout=2 * TIMEOUT)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def pando(self, *words, status=0, stdin=b"", env=None, stdout=subprocess.PIPE, **options):
        """Runs the program to its end, and checks its exit status unless that is None."""
        result = Result(subprocess.run(
            [PANDO, *map(str, words)], cwd=self.folder, env=environment(**(env or {})),
            input=stdin.encode() if isinstance(stdin, str) else stdin,
            stdout=stdout, stderr=subprocess.PIPE, timeout=TIMEOUT, **options))
        if status is not None:
            self.assertEqual(result.status, status, f"pando {words}: {result.err}")
        return result

    def do(self, *words, **options):
        """The same, on the folder or the peers that `place` names."""
        return self.pando(*words, *self.place, **options)

    def start(self, *words, env=None, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
        """Starts the program. It is killed, if it still runs, when the test ends."""
        process = subprocess.Popen(
            [PANDO, *map(str, words)], cwd=self.folder, env=environment(**(env or {})),
            stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process
