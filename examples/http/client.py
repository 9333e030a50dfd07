"""usage: PANDO_URL=http://127.0.0.1:7480 PANDO_TOKEN=$(cat DIR/writer.token) python3 client.py"""
import json
import os
from http.client import HTTPResponse
from urllib.parse import urlencode
from urllib.request import Request, urlopen


def api(method: str, path: str, body: str = "") -> HTTPResponse:
    """An error's status raises HTTPError."""
    headers = {"Authorization": f"Bearer {os.environ['PANDO_TOKEN']}"}
    response: HTTPResponse = urlopen(
        Request(os.environ["PANDO_URL"] + path, body.encode() or None, headers, method=method)
    )
    return response


def query(text: str, **variables: str) -> str:
    """A result that breaks off raises IncompleteRead."""
    parameters = urlencode({f"var.{name}": value for name, value in variables.items()})
    return api("POST", f"/query?{parameters}", text).read().decode()


api("PUT", "/views/tour", "collection('/tour')/tree/name")
with api("GET", "/views/tour/events") as events:
    api(
        "PUT",
        "/documents/tour/hyperion.xml",
        "<tree><name>Hyperion</name><height>116</height></tree>",
    )
    messages = (json.loads(line[6:]) for line in events if line.startswith(b"data: "))
    print(next(message for message in messages if "item" in message))
print(query("collection('/tour')/tree[height > number($least)]/name/string()", least="90"), end="")
api("DELETE", "/views/tour")
api("DELETE", "/documents/tour/hyperion.xml")
