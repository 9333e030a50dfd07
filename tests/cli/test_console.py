"""The console, opened in a browser by the link that `pando cluster` prints."""
import os
import re
import signal

from browser import Browser
from driver import ROOT
from network_driver import NetworkTest

SCRIPT = "window.hasRun = true"
HOSTILE = (f"<note><script xmlns='http://www.w3.org/1999/xhtml'>{SCRIPT}</script>"
           f"<img xmlns='http://www.w3.org/1999/xhtml' src='x' onerror='{SCRIPT}'/>"
           f"<text>&lt;img src=x onerror='{SCRIPT}'&gt;</text></note>")
TALL = """for $tree in collection()//tree[height > 60]
order by number($tree/height) descending
return <tree name="{$tree/name}" country="{$tree/place/@country}" height="{$tree/height}"/>"""


class Console(NetworkTest):
    def setUp(self):
        super().setUp()
        cluster = self.start("cluster", 3, "--db", "grove")
        self.place = ("--peer", cluster.stdout.readline().split()[1].decode())
        said = b"".join(iter(cluster.stderr.readline, b"Ctrl-C stops them.\n")).decode()
        self.link = re.search(r"http://\S+", said)[0]
        self.third = int(re.search(r"p3 is process (\d+)", said)[1])
        self.do("put", ROOT / "examples/sample")
        self.browser = Browser(self)

    def see(self, selector, text=""):
        self.eventually(lambda: any(text in found for found in self.browser.texts(selector)))

    def enter(self):
        self.browser.go(self.link)
        self.see("#editor", "collection")

    def run_query(self, text, button="Run"):
        self.browser.script(
            "document.querySelector('.CodeMirror').CodeMirror.setValue(arguments[0])", text)
        self.browser.click(button)
        self.eventually(lambda: self.browser.texts("#summary") != ["Running…"])

    def test_queries_are_edited_run_and_drawn(self):
        self.enter()
        self.assertNotIn("token", self.browser.script("return location.href"))
        self.run_query(TALL)
        self.assertIn("for", self.browser.texts(".cm-keyword"))
        self.see("#result pre", 'name="Hyperion"')
        self.browser.click("Table")
        self.assertEqual(self.browser.texts("#result th"), ["name", "country", "height"])
        self.browser.photograph("table")
        self.run_query(TALL, "Plan")
        self.assertEqual(sorted(self.browser.texts(".remote .peer")), ["p1", "p2", "p3"])
        self.browser.photograph("plan")
        self.do("series", "put", "quotes", ROOT / "examples/series/quotes.csv", "--column", "Close")
        self.browser.click("Chart")
        self.run_query("let $quotes := ts:series('quotes')\nreturn (ts:to-xml($quotes), "
                       "ts:to-xml(ts:mavg($quotes, 10)))")
        self.assertEqual(len(self.browser.texts(".curve")), 2)
        self.browser.photograph("chart")
        self.browser.script(
            "document.querySelector('.CodeMirror').CodeMirror.setValue('sum((1 to 1000000000000) "
            "! (. mod 7))')")
        self.browser.click("Run")
        self.browser.click("Stop")
        self.see("#result .error", "Stopped")
        self.assertEqual(self.browser.errors(), [])
        self.run_query("let $s := '🌲'\nreturn ('🌲', cuont($s))")
        self.assertEqual(self.browser.texts(".fault"), ["cuont"])
        self.see("#editor .error", "did you mean 'count'")
        self.browser.photograph("error")
        requests = self.browser.script(
            "return performance.getEntriesByType('resource').map(it => it.name)")
        self.assertEqual([url for url in requests if not url.startswith(self.link.split("#")[0])],
                         [])

    def test_documents_views_and_peers_are_shown_and_nothing_stored_runs(self):
        name = f"<img src=x onerror='{SCRIPT}'>?#%.xml"
        self.do("put", self.write(name, "<note/>"))
        self.do("put", self.write(name, HOSTILE))
        self.do("view", "create", "notes", "collection()/note")
        self.enter()
        for form in ("Table", "Chart", "XML"):
            self.browser.click(form)
            self.run_query("collection()/note")
        self.see("#result", "onerror")

        self.browser.click("Documents")
        self.see("#names", name)
        self.browser.click("/" + name)
        self.see("#content", SCRIPT)
        self.browser.click("Diff")
        self.see("#content .added")
        self.browser.photograph("documents")

        self.browser.click("Views")
        self.see("#view-names", "notes")
        self.browser.click("notes")
        self.see("#events", SCRIPT)
        self.do("put", self.write("live.xml", "<note>just now</note>"))
        self.see("#events", "just now")
        self.browser.photograph("views")

        self.browser.click("Ring")
        self.see("#circle .up")
        os.kill(self.third, signal.SIGKILL)
        self.see("#peers .unreachable")
        self.browser.photograph("ring")
        self.assertIsNone(self.browser.script("return window.hasRun"))
        self.assertEqual(self.browser.texts("main img, main script"), [])
        self.assertEqual(self.browser.errors(), [])

    def test_without_the_link_it_asks_for_a_token(self):
        self.browser.go(self.link.split("#")[0])
        self.see("#sign-in")
        self.browser.type("//input[@id = 'token']",
                          (self.folder / "grove/p1/reader.token").read_text())
        self.see("#editor", "collection")
        self.run_query("pando:delete('/asia.xml')")
        self.see("#result .error", "token that may write")
