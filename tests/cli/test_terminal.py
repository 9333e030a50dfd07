"""The shell, progress, help and completion."""
import os
import re
import subprocess
import time

from driver import PandoTest, document
from network_driver import PATIENCE, NetworkTest
from terminal_driver import Terminal


class Shell(PandoTest):
    def test_entries_span_lines_are_edited_and_are_recalled(self):
        self.write("a b.xml", "<a>é</a>")
        shell = Terminal(self, "shell", "--db", "db").expect("pando> ")
        shell.answers(":put 'a b.xml'\r", "stored /a b.xml as version 1")
        shell.answers("collection()/a = 'é'\r", "true")
        shell.answers("for $x in 10\rreturn $x * 2\r", "20")
        # Up recalls it, up again goes to its first line, and a digit is added there.
        shell.answers("\033[A\033[A0\r", "200")
        shell.type("\r").expect("pando> ").type("1 +\r\r").expect("XPST0003.*pando> ")
        shell.type("trace('begun'), sum((1 to 1000000000000) ! (. mod 7))\r").expect(
            "\n[^\n]*begun[^,]*\n")
        shell.type("\003").expect("cancelled.*pando> ").type("half").expect("half")
        time.sleep(0.5)  # a signal is noticed only once it waits for a key again
        shell.type("\003").expect("pando> ")
        shell.answers("6 * 7\r", "42").end()
        self.assertEqual(shell.process.wait(PATIENCE), 0)
        Terminal(self, "shell").expect("pando> ").answers("\033[A\r", "42")

    def test_a_script_is_read_from_a_pipe(self):
        file = self.write("a.xml", "<a>1</a>")
        result = self.pando("shell", file, stdin="<b>{\n/a + 1\n}</b>\nerror()\n'x\ny'\n:quit\n3",
                            status=1)
        self.assertEqual(result.lines, ["<b>2</b>", "x", "y"])
        self.assertIn("FOER0000", result.err)

    def test_a_counted_watch_does_not_end_the_shell(self):
        self.pando("view", "create", "v", "collection()/a", "--db", "db")
        self.pando("put", self.write("a.xml", "<a/>"), "--db", "db")
        script = ":view watch v --from start --count 1\n6 * 7"
        self.assertEqual(self.pando("shell", "--db", "db", stdin=script).lines[1:], ["42"])


class Help(PandoTest):
    def commands(self):
        return re.findall(r"^  (\w+) ", self.pando("--help").out, re.MULTILINE)

    def test_every_command_has_an_example_and_a_place_in_the_manual_page(self):
        page = self.pando("man").out
        for command in self.commands():
            self.assertIn(f"Example:\n  pando {command}", self.pando(command, "--help").out)
            self.assertIn(f".SS \\&pando {command}", page)

    def test_near_misses_get_a_suggestion(self):
        for words, meant in ((["qeury"], "query"), (["query", "1", "--indnet"], "--indent"),
                             (["view", "wacth",
                               "v"], "watch"), (["query", "string-lenght('a')"], "string-length"),
                             (["query", "map:gte(map {}, 1)"], "map:get"),
                             (["query", "declare function local:total() { 1 }; local:totl()"],
                              "local:total")):
            self.assertIn(f"did you mean '{meant}'?", self.pando(*words, status=None).err)
        self.assertNotIn("did you mean", self.pando("query", "xylophone()", status=1).err)

    def test_bash_completes_commands_their_words_and_options(self):
        script = self.pando("completion", "bash").out
        for typed, offered in (("pando ex", "export"), ("pando view wa", "watch"),
                               ("pando node --li", "--listen")):
            line = f'COMP_WORDS=({typed}); COMP_CWORD={typed.count(" ")}; _pando; '
            line += 'echo "${COMPREPLY[@]}"'
            self.assertEqual(subprocess.check_output(["bash", "-c", script + line], text=True),
                             offered + "\n")


class Progress(NetworkTest):
    def test_long_work_shows_its_rate_and_the_time_left_on_a_terminal_only(self):
        self.write("a.xml", document(1, 1000))
        os.mkfifo(self.folder / "slow.xml")
        put = Terminal(self, "put", "a.xml", "slow.xml", "--db",
                       "db").expect(r"put \[.*% of [\d.]+ MB, ")
        (self.folder / "slow.xml").write_text("<a/>")
        put.expect(r"\r\033\[Kstored 2 documents")
        self.assertEqual(self.pando("export", "/", "out", "--db", "db").err, "")

    def test_a_hand_over_and_a_repair_are_followed(self):
        peers = self.network(4, replicas=2)
        for peer in peers:
            peer.stop()
            peer.start("--repair-rate", "300K", "--repair-after", 1,
                       port=peer.address.split(":")[1])
        for number in range(24):
            self.write(f"many/{number}.xml", document(number, 8000))
        peers[0].run("put", "many")
        leave = Terminal(self, "leave", "--peer",
                         peers[3].address).expect(r"hand over \[[ #]+\] \d+% of .*B/s, .* left")
        self.assertEqual(leave.expect("and left").process.wait(PATIENCE), 0)
        peers[2].kill()
        Terminal(self, "status", "--wait", "--peer",
                 peers[0].address).expect(r"repair \[.*ranges +0 of")
