"""The portal's document (Figure 1), and the weather service that it calls. All of it is made up."""
import random
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse

RESORTS = {
    "Colorado": ["Aspen", "Breckenridge", "Keystone", "Telluride", "Vail"],
    "Utah": ["Alta", "Brighton", "Snowbird"],
    "Vermont": ["Killington", "Stowe"],
}
HOTELS_A_RESORT = 60
THAWING = {"Keystone", "Brighton"}


def hotels(resort: str) -> str:
    pick = random.Random(resort)
    return "".join(
        f"<hotel><name>{resort} Lodge {number}</name><rooms>{pick.randrange(8, 300)}</rooms>"
        f"<price>{pick.randrange(60, 900)}</price><booking>"
        f"{pick.getrandbits(128):x}</booking></hotel>"
        for number in range(1, HOTELS_A_RESORT + 1)
    )


def resort(name: str, weather: str) -> str:
    return (
        f'<resort ax:id="{name}Resort"><resort_name>{name}</resort_name>'
        f'<snow_cond ax:id="{name}Snow">'
        f'<ax:call url="{weather}" protocol="get" frequency="PT1H" validity="last">'
        f'<ax:param name="resort">{name}</ax:param></ax:call></snow_cond>'
        f'<hotels ax:id="{name}Hotels">{hotels(name)}</hotels></resort>'
    )


def portal(weather: str) -> str:
    states = "".join(
        f"<state><state_name>{state}</state_name>"
        f"<resorts>{''.join(resort(name, weather) for name in names)}</resorts></state>"
        for state, names in RESORTS.items()
    )
    return f'<document name="SkiPortal" xmlns:ax="urn:pando:active">{states}</document>'


class Weather(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        [name] = parse_qs(urlparse(self.path).query)["resort"]
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"<value>bad</value>" if name in THAWING else b"<value>good</value>")

    def log_message(self, format: str, *args: object) -> None:
        pass


def start_weather() -> str:
    """Gives its URL."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Weather)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/snow"
