"""Only members get in, and only as far as their role allows."""
import os
import shutil
import socket
import ssl
import stat

from network_driver import BOOKS, NetworkTest, Peer

NOISE = (b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n", b"\x16\x03\x01\xff\xff", b"\xff" * 4096, b"")


class Security(NetworkTest):
    def setUp(self):
        super().setUp()
        self.pando("certs", "ours")
        self.first = Peer(self, "p1").start("--tls", "ours/peer")

    def knock(self):
        host, port = self.first.address.split(":")
        return socket.create_connection((host, port), timeout=20)

    def assert_hangs_up_on(self, context):
        with self.assertRaises(OSError), context.wrap_socket(self.knock()) as connection:
            if not connection.recv(1):
                raise ConnectionResetError

    def test_members_do_all_their_work_over_tls(self):
        others = [Peer(self, name).start("--tls", "ours/peer", join=self.first) for name in "abc"]
        others[0].run("put", self.library(), "--tls", "ours/writer")
        count = others[1].query("count(collection())", env={"PANDO_TLS": "ours/reader"})
        self.assertEqual(count.lines, [str(BOOKS)])
        others[2].run("leave", "--tls", "ours/peer")
        self.assertEqual(len(self.first.run("ls", "--tls", "ours/reader").lines), BOOKS)

    def test_without_a_certificate_nobody_gets_in(self):
        self.assertIn("--tls", self.first.run("ls", status=3).err)
        anonymous = ssl.create_default_context(cafile=self.folder / "ours/peer/ca.pem")
        anonymous.check_hostname = False
        self.assert_hangs_up_on(anonymous)

    def test_another_authority_is_refused_both_ways(self):
        self.pando("certs", "theirs")
        self.assertIn("authority", self.first.run("ls", "--tls", "theirs/peer", status=3).err)
        self.pando("node", "--db", "x", "--join", self.first.address, "--tls", "theirs/peer",
                   status=3)
        # This client trusts the peer, so it is the peer that hangs up.
        trusting = ssl.create_default_context(cafile=self.folder / "ours/peer/ca.pem")
        trusting.check_hostname = False
        trusting.load_cert_chain(self.folder / "theirs/peer/cert.pem",
                                 self.folder / "theirs/peer/key.pem")
        self.assert_hangs_up_on(trusting)
        self.assertEqual(len(self.first.run("peers", "--tls", "ours/reader").lines), 1)

    def test_a_reader_changes_nothing(self):
        self.first.run("put", self.write("a.xml", "<a/>"), "--tls", "ours/writer")
        self.first.run("view", "create", "all", "collection()/*", "--tls", "ours/writer")
        for words in [("put", self.write("b.xml", "<b/>")), ("rm", "/a.xml"), ("gc",), ("leave",),
                      ("query", "rename node doc('/a.xml')/a as 'c'"),
                      ("query", "put(<c/>, '/c.xml')"), ("view", "drop", "all"),
                      ("series", "put", "s", self.write("s.csv", "2020-01-01,1")),
                      ("view", "create", "more", "collection()/a")]:
            self.assertIn("reader", self.first.run(*words, "--tls", "ours/reader", status=1).err)
        self.assertEqual(self.first.query("collection()", "--tls", "ours/reader").lines, ["<a/>"])
        self.assertEqual(self.first.run("view", "read", "all", "--tls", "ours/reader").lines,
                         ["<a/>"])

    def test_a_writer_is_no_peer(self):
        self.assertIn("writer", self.first.run("leave", "--tls", "ours/writer", status=1).err)
        self.assertIn("needs a peer's",
                      self.pando("node", "--db", "x", "--tls", "ours/writer", status=2).err)

    def test_noise_at_the_port_harms_nothing(self):
        long = self.start("query", "1 to 3000000", "--peer", self.first.address, "--tls", "ours")
        long.stdout.read(1)
        for noise in NOISE:
            with self.knock() as stranger:
                stranger.sendall(noise)
                self.assertEqual(self.first.query("1", "--tls", "ours/reader").lines, ["1"])
        self.assertTrue(long.stdout.read().endswith(b"\n3000000\n"))
        self.first.stop()

    def test_keys_are_private_and_never_overwritten(self):
        for secret in ("authority/key.pem", "peer/key.pem", "reader/pass"):
            self.assertEqual(stat.S_IMODE(os.stat(self.folder / "ours" / secret).st_mode), 0o600)
        self.assertIn("not empty", self.pando("certs", "ours", status=1).err)

    def test_broken_credentials_are_named(self):
        self.pando("certs", "theirs")
        for name in ("ca.pem", "cert.pem", "key.pem", "pass"):
            for content in (b"", b"nonsense", (self.folder / "theirs/reader" / name).read_bytes()):
                shutil.copytree(self.folder / "ours/reader", self.folder / "mixed",
                                dirs_exist_ok=True)
                self.write(f"mixed/{name}", content)
                self.assertRegex(self.first.run("ls", "--tls", "mixed", status=1).err, "mixed|pass")
