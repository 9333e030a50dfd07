"""`pando node --config`."""
import json

from driver import PandoTest


class Configuration(PandoTest):
    def test_a_configuration_file_gives_options(self):
        self.write(
            "etc/node.toml",
            "\ufeffdb = 'data'\r\nname = 'aspen'\r\nreplicas = 1\r\nhttp = '127.0.0.1:0'\r\n"
            "insecure = false\r\nallow-call = ['http://a.test', 'http://b.test']\r\n")
        process = self.start("node", "--config", "etc/node.toml", "--name", "birch")
        status = json.loads(
            self.pando("status", "--json", "--peer",
                       process.stdout.readline().split()[1].decode()).out)
        self.assertEqual((status["name"], status["replicas"]), ("birch", 1))
        self.assertTrue((self.folder / "etc/data/reader.token").exists())
        for text, cause in (("\nlisen = 'x'",
                             "bad.toml:2: there is no setting 'lisen'; did you mean 'listen'"),
                            ("db = ", "bad.toml:1"), ("insecure = 1",
                                                      "true or false"), ("[db]", "takes DIR")):
            self.assertIn(
                cause,
                self.pando("node", "--config", self.write("bad.toml", text), status=2).err)
        self.assertIn("cannot read", self.pando("node", "--config", "none.toml", status=2).err)
