"""`pando advise`. test_ski_portal.py has its main case."""
import json
import random

from mock_service import MockService
from network_driver import NetworkTest, Peer

AX = "xmlns:ax='urn:pando:active'"


def hotels(town):
    pick = random.Random(town)
    return "".join(f"<hotel>{pick.getrandbits(400)}</hotel>" for _ in range(200))


class Advice(NetworkTest):
    def start_peers(self, *options, replicas=1):
        self.portal = Peer(self, "p1").start("--replicas", replicas, *options)
        self.center = Peer(self, "p2").start(join=self.portal)

    def publish(self, snow="<v>good</v>", name="portal.xml"):
        towns = "".join(f"<town><name>{town}</name><snow ax:id='s{town}'>{snow}</snow>"
                        f"<hotels ax:id='h{town}'>{hotels(town)}</hotels></town>" for town in "ABC")
        self.portal.run("put", self.write(name, f"<portal {AX}>{towns}</portal>"), "--active",
                        "--place", "here")

    def add(self, name, path):
        self.portal.run("service", "add", name,
                        f"doc('/portal.xml')/portal/town[name = $town]{path}")

    def call(self, name, town="A", times=1):
        return [
            self.center.run("call", name, "--var", f"town={town}", "--stats")
            for _ in range(times)][-1]

    def advise(self, *options):
        return json.loads(self.center.run("advise", "--json", *options).out)

    def assert_local(self, result, before):
        self.assertEqual(result.out, before.out)
        self.assertLess(5 * result.stats["bytes_received"], before.stats["bytes_received"])

    def test_a_copy_serves_only_its_arguments_and_only_while_it_is_true(self):
        self.start_peers()
        self.publish()
        self.add("hotels", "/hotels/hotel")
        self.assertIn("no advice", self.center.run("advise").out)
        other, before = self.call("hotels", "B"), self.call("hotels", times=8)
        self.assertRegex(
            self.center.run("advise").out,
            r'(?s)copy .* of /portal.xml.*service hotels, for town="A".*before.*after')
        self.assertEqual(
            self.call("hotels").stats["bytes_received"], before.stats["bytes_received"])
        self.advise("--apply")
        self.assert_local(self.call("hotels"), before)
        self.assertEqual(self.call("hotels", "B").out, other.out)
        self.assertEqual(self.center.run("ls").lines, ["/portal.xml"])

        self.center.run("gc")
        self.center.run("verify")
        self.center.stop()
        self.center.start(join=self.portal)
        self.assert_local(self.call("hotels"), before)

        self.portal.query("delete node doc('/portal.xml')//town[1]//hotel[1]")
        changed = self.call("hotels")
        self.assertEqual(changed.lines, before.lines[1:])
        self.advise("--apply")
        self.assert_local(self.call("hotels"), changed)
        self.advise("--clear")
        self.assertGreater(2 * self.call("hotels").stats["bytes_received"],
                           changed.stats["bytes_received"])
        self.center.run("leave")

    def test_a_reference_into_a_copy_leads_to_the_same_value(self):
        self.start_peers()
        self.publish()
        self.add("hotels", "/hotels/hotel ! (pando:ref(.), string())")
        self.call("hotels", "C", times=4)
        self.assertEqual(len(self.advise("--apply")["copies"]), 1)
        reference, value = self.call("hotels", "C").lines[:2]
        self.assertEqual(self.portal.query(f"string(pando:value('{reference}'))").lines, [value])

    def test_what_does_not_fit_stays_behind_an_edge(self):
        self.start_peers()
        self.publish()
        self.add("brief", "/(snow, hotels/hotel[1])")
        self.add("all", "/hotels")
        answers = [self.call("brief", times=9).out, self.call("all", times=3).out]
        self.assertEqual(self.advise("--space", "10")["copies"], [])
        advice = self.advise("--space", "5K", "--apply")
        self.assertLessEqual(advice["after"]["space"], 5 * 1024)
        self.assertLess(advice["after"]["cost"], advice["before"]["cost"])
        self.assertEqual([self.call("brief").out, self.call("all").out], answers)

    def test_a_call_that_the_peer_may_not_make_stays_behind_an_edge(self):
        mock = MockService(self, lambda _: f"<v>{mock.snow}</v>")
        mock.snow = "good"
        self.start_peers("--allow-call", mock.url, replicas=2)
        self.publish(f"<ax:call url='{mock.url}' frequency='PT0.3S'/>")
        self.add("open", "[snow/v = 'good']/hotels/hotel")
        self.eventually(lambda: self.call("open").lines)
        before = self.call("open", times=5)
        [copy] = self.advise("--apply")["copies"]
        self.assertEqual((copy["calls"], copy["links"]), ([], ["sA"]))
        self.assert_local(self.call("open"), before)
        mock.snow = "bad"
        self.eventually(lambda: not self.call("open").lines)

    def test_the_services_that_copied_calls_ask_are_copied_in_turn(self):
        self.start_peers(replicas=2)
        self.portal.run("put", self.write("weather.xml", f"<w>{hotels('W')}</w>"), "--place",
                        "here")
        self.portal.run("service", "add", "weather", "doc('/weather.xml')/w/hotel[position() < 50]")
        self.publish("<ax:call service='weather' peer='p1'/>")
        self.add("town", "/(snow/hotel, hotels)")
        before = self.call("town", times=6)
        advice = self.advise("--apply")
        self.assertEqual([it["document"] for it in advice["copies"]],
                         ["/portal.xml", "/weather.xml"])
        self.assertEqual([it["service"] for it in advice["rewritings"]], ["town", "weather"])
        self.assert_local(self.call("town"), before)

    def test_queries_over_a_collection_are_advised_and_dear_space_is_spared(self):
        self.start_peers()
        self.publish()
        query = ("query", "collection()//hotel", "--stats")
        before = self.center.run(*query)
        self.advise("--apply")
        self.assert_local(self.center.run(*query), before)
        self.center = Peer(self, "p3").start("--weights", "space=1,in=0.1", join=self.portal)
        self.center.run(*query)
        self.assertIn("cost more than it saves", self.advise()["remarks"][0])
        self.assertIn("--weights",
                      self.pando("node", "--db", "x", "--weights", "cpu=2", status=2).err)
        self.assertIn("nothing to copy", self.pando("advise", "--db", "x").out)
