"""Runs peers as real processes on loopback."""
import json
import random
import select
import signal
import socket
import time
from pathlib import Path

from driver import PandoTest

PATIENCE = 60
BOOKS = 24
CHAPTERS = BOOKS * 5


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Peer:
    def __init__(self, test, name):
        self.test = test
        self.name = name
        self.address = None

    def launch(self, *options, join=None, port=0):
        seeds = ("--join", join.address) if join else ()
        with open(self.test.folder / f"{self.name}.log", "ab") as log:
            self.process = self.test.start(
                "node", "--db", self.name, "--name", self.name, "--listen", f"127.0.0.1:{port}",
                *seeds, *options, stderr=log)
        return self

    def ready(self):
        readable, _, _ = select.select([self.process.stdout], [], [], PATIENCE)
        line = self.process.stdout.readline().decode() if readable else ""
        log = (self.test.folder / f"{self.name}.log").read_text()
        self.test.assertRegex(line, r"^ready 127\.0\.0\.1:[1-9]\d*\n$", log)
        self.address = line.split()[1]
        return self

    def start(self, *options, **where):
        return self.launch(*options, **where).ready()

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.test.assertEqual(self.process.wait(PATIENCE), 0)

    def kill(self):
        self.process.kill()
        self.process.wait(PATIENCE)

    def run(self, command, *words, **options):
        return self.test.pando(command, "--peer", self.address, *words, **options)

    def query(self, text, *words, **options):
        return self.run("query", text, *words, **options)

    def peers(self):
        return json.loads(self.run("peers", "--json").out)

    def status(self):
        return json.loads(self.run("status", "--json").out)

    def resident_megabytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("RssAnon:")[1].split()[0]) / 1024


class NetworkTest(PandoTest):
    def network(self, size=3, *options, replicas=3, prefix="p"):
        first = Peer(self, f"{prefix}1").start("--replicas", replicas, *options)
        return [first] + [Peer(self, f"{prefix}{number}").start(*options, join=first)
                          for number in range(2, size + 1)]

    def filled(self, *arguments, **keywords):
        """A network with the library."""
        peers = self.network(*arguments, **keywords)
        peers[0].run("put", self.library())
        return peers

    def library(self, folder="library"):
        """Writes BOOKS documents with CHAPTERS chapters in all."""
        pick = random.Random(1)
        for book in range(BOOKS):
            chapters = "".join(
                f'<chapter n="{n}" pages="{pick.randrange(5, 60)}">text {pick.random()}</chapter>'
                for n in range(CHAPTERS // BOOKS))
            self.write(f"{folder}/book{book:02}.xml",
                       f'<book id="b{book}" cites="b{pick.randrange(BOOKS)}">'
                       f"<author>author {pick.randrange(6)}</author>{chapters}</book>")
        return folder

    def assert_whole_library(self, *peers):
        for peer in peers:
            self.assertEqual(peer.query("count(collection()//chapter)").lines, [str(CHAPTERS)])

    def eventually(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline, "the condition never came true")
            time.sleep(0.1)
