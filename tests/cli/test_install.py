"""What is installed and packaged works away from the checkout."""
import gzip

from driver import PANDO, ROOT, SANITIZED, PandoTest

BUILD = PANDO.parent


class Install(PandoTest):
    def setUp(self):
        super().setUp()
        if SANITIZED:
            self.skipTest("a sanitized build is not installed")

    def assert_works(self, prefix):
        self.call_tool(prefix / "bin/pando", "put", prefix / "share/doc/pando/examples/sample",
                       "--db", "forest")
        self.assertEqual(
            self.call_tool(prefix / "bin/pando", "query",
                           "collection()//tree[height = 116]/name/string()", "--db", "forest"),
            "Hyperion\n")
        self.assertIn(b".TH PANDO 1",
                      gzip.decompress((prefix / "share/man/man1/pando.1.gz").read_bytes()))
        self.call_tool("bash", "-n", prefix / "share/bash-completion/completions/pando")

    def test_the_embedding_example_builds_against_the_installed_tree(self):
        prefix = self.folder / "prefix"
        self.call_tool("cmake", "--install", BUILD, "--prefix", prefix)
        self.assert_works(prefix)
        self.call_tool("cmake", "-S", prefix / "share/doc/pando/examples/embed", "-B", "embed",
                       "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
        self.call_tool("cmake", "--build", "embed")
        self.assertIn("hears of a new tree", self.call_tool(self.folder / "embed/embed"))
        self.assertEqual(
            self.call_tool(self.folder / "embed/engine").split()[:2], ["Hyperion", "4"])
        self.assertNotIn("libcaf", self.call_tool("ldd", self.folder / "embed/engine"))
        for file in prefix.glob("lib*/cmake/Pando/*"):
            self.assertNotIn(str(ROOT), file.read_text())

    def test_the_package_has_a_service_whose_configuration_works(self):
        self.call_tool("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder, "-D",
                       "CPACK_COMPONENTS_ALL=program")
        [package] = self.folder.glob("pando_*.deb")
        self.assertIn("libcaf-core", self.call_tool("dpkg-deb", "--field", package, "Depends"))
        self.call_tool("dpkg-deb", "--extract", package, "root")
        self.assert_works(self.folder / "root/usr")
        self.assertIn("ExecStart=/usr/bin/pando node --config /etc/pando/node.toml\n",
                      (self.folder / "root/usr/lib/systemd/system/pando.service").read_text())
        peer = self.start("node", "--config", "root/etc/pando/node.toml", "--db", "data",
                          "--listen", ":0", "--http", ":0")
        self.assertRegex(peer.stdout.readline(), b"^ready ")
