"""usage: tour.py PANDO

Goes through sections 2 and 5 of Active XML, and fails if an answer is not the paper's.
"""
import json
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from xml.etree import ElementTree

from resorts import HOTELS_A_RESORT, RESORTS, portal, start_weather

PANDO = sys.argv[1]
STATE = "doc('/portal.xml')/document/state[state_name = $state]"
ASPEN = "doc('/center.xml')/document/resort[resort_name = 'Aspen']"
PORTAL_HOTELS = (
    "doc('/portal.xml')/document/state[state_name = 'Colorado']/resorts"
    "/resort[resort_name = 'Aspen']/hotels"
)


@dataclass
class Peer:
    name: str
    address: str

    def run(self, *words: str, given: str = "") -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            [PANDO, *words, "--peer", self.address],
            input=given,
            capture_output=True,
            text=True,
            timeout=120,
        )
        if done.returncode != 0:
            sys.exit(done.stderr)
        return done

    def show(self, query: str, *options: str) -> str:
        answer = self.run("query", query, *options).stdout.strip()
        print(
            f"{self.name}$ pando query {' '.join([*options, json.dumps(query)])}\n{answer}".strip()
        )
        return answer


def start_peers(stack: ExitStack, weather: str) -> list[Peer]:
    folder = stack.enter_context(tempfile.TemporaryDirectory())
    peers: list[Peer] = []
    for name in ("portal", "colorado", "visitor"):
        seeds = ["--join", peers[0].address] if peers else []
        process = stack.enter_context(
            subprocess.Popen(
                [
                    PANDO,
                    "node",
                    "--db",
                    f"{folder}/{name}",
                    "--name",
                    name,
                    "--allow-call",
                    weather,
                    *seeds,
                ],
                stdout=subprocess.PIPE,
                text=True,
            )
        )
        stack.callback(process.terminate)
        assert process.stdout
        peers.append(Peer(name, process.stdout.readline().split()[1]))
    return peers


def expect(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"not so: {what}")
    print(f"  ... {what}")


def open_the_portal(peer: Peer, weather: str) -> None:
    print("# Figures 1 and 2: the portal's document and services")
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/portal.xml", "w") as file:
            file.write(portal(weather))
        print(peer.run("put", file.name, "--active", "--place", "here").stdout, end="")
    peer.run(
        "service", "add", "OperativeSkiResorts", f"{STATE}/resorts/resort[snow_cond/value = 'good']"
    )
    peer.run(
        "service",
        "add",
        "HotelsInfo",
        f"{STATE}/resorts/resort[resort_name = $resort]/hotels/hotel",
    )
    deadline = time.monotonic() + 60
    while peer.run("query", "empty(doc('/portal.xml')//snow_cond[not(value)])").stdout != "true\n":
        if time.monotonic() > deadline:
            sys.exit("the weather service has not been called")
        time.sleep(0.1)


def serve_visitors(center: Peer) -> tuple[list[str], int]:
    """The answers of the center's workload, and the bytes that it has received for them."""
    colorado = ("--var", "state=Colorado", "--stats")
    calls = []
    for name in 2 * RESORTS["Colorado"]:
        calls.append(center.run("call", "OperativeSkiResorts", *colorado))
        calls.append(center.run("call", "HotelsInfo", *colorado, "--var", f"resort={name}"))
    return [it.stdout for it in calls], sum(json.loads(it.stderr)["bytes_received"] for it in calls)


def take_advice(center: Peer) -> None:
    print("\n# Figure 10: what the Colorado center should copy")
    answers, before = serve_visitors(center)
    advice = json.loads(center.run("advise", "--json", "--show").stdout)
    print(center.run("advise", "--apply").stdout, end="")
    [copy] = advice["copies"]
    resorts = list(ElementTree.fromstring(copy["content"]).iter("resort"))
    expect(
        [it.findtext("resort_name") for it in resorts] == RESORTS["Colorado"]
        and len(copy["calls"]) == len(resorts)
        and all(len(it.findall("hotels/hotel")) == HOTELS_A_RESORT for it in resorts),
        "as in Figure 3, the copy has Colorado's resorts, with their calls and hotels",
    )
    expect(
        [it["arguments"] for it in advice["rewritings"]] == 2 * [{"state": "Colorado"}],
        "and both services are rewritten for Colorado",
    )
    again, after = serve_visitors(center)
    predicted = advice["after"]["traffic"]
    expect(again == answers, "the same workload has the same answers")
    expect(before >= 5 * after, f"its traffic has gone from {before} to {after} bytes")
    expect(after / 2 <= predicted <= 2 * after, f"{predicted} were predicted")


def follow_edges(center: Peer, visitor: Peer) -> None:
    print("\n# Figure 7 makes Figure 4: the center leaves the hotels at the portal")
    center.show(
        "for $x in doc('/portal.xml')/document/state[state_name = 'Colorado']/resorts/resort "
        "replicate $x with resort_name//* snow_cond//* hotels as external link "
        "at peer 'pando://colorado/center.xml'"
    )
    center.show(f"{{{ASPEN}/hotels}}@local")
    print("\n# Section 2.2")
    expect(center.show(f"count({{{ASPEN}/hotels/hotel}}@local)") == "0", "no hotel is local")
    for path in (
        f"{{{ASPEN}/hotels/hotel}}@localORany",
        f"{{{ASPEN}}}@colorado/{{hotels}}@portal/{{hotel}}@local",
    ):
        expect(
            center.show(f"deep-equal({path}, {PORTAL_HOTELS}/hotel)") == "true",
            "these are the portal's hotels",
        )
    visitor.show(f"{ASPEN}/hotels/hotel[name = 'Aspen Lodge 7']/price", "--explain")


def move_the_master(peer: Peer, center: Peer) -> None:
    print(
        "\n# Figure 6: the center takes charge of Aspen's hotels, and the portal's copy goes stale"
    )
    center.show(
        f"replace node {{{ASPEN}/hotels}}@local/ax:external "
        "with <hotel><name>Opened today</name></hotel>"
    )
    peer.show(
        f"insert node (attribute ax:status {{'stale'}}, <ax:external status='master' "
        f"href='pando://colorado/center.xml'/>) into {PORTAL_HOTELS}"
    )
    expect(
        peer.show(f"{{{PORTAL_HOTELS}/hotel}}@masterORlocalORany/name/string()") == "Opened today",
        "that is the master copy, from Colorado",
    )
    expect(
        peer.show(
            f"let $own := {PORTAL_HOTELS}, $master := {{{PORTAL_HOTELS}}}@master "
            "return [$own is $master, ax:same-node($own, $master)]"
        )
        == "[false(),true()]",
        "the two are different replicas of one node",
    )


def main() -> None:
    weather = start_weather()
    with ExitStack() as stack:
        portal_peer, center, visitor = start_peers(stack, weather)
        open_the_portal(portal_peer, weather)
        take_advice(center)
        follow_edges(center, visitor)
        move_the_master(portal_peer, center)


if __name__ == "__main__":
    main()
