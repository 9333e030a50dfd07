"""Headless Chromium, through ChromeDriver's own protocol."""
import base64
import json
import os
import shutil
import subprocess
import urllib.error
import urllib.request

from network_driver import PATIENCE, free_port

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--disable-dev-shm-usage", "--window-size=1180,900"]


class Browser:
    def __init__(self, test):
        chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
        if not chromium or not driver:
            test.skipTest("Chromium or ChromeDriver is absent")
        port = free_port()
        process = test.enterContext(
            subprocess.Popen([driver, f"--port={port}"], stdout=subprocess.PIPE))
        test.addCleanup(process.kill)
        for line in process.stdout:
            if b"started successfully" in line:
                break
        self.url = f"http://127.0.0.1:{port}/session"
        flags = [*FLAGS, f"--user-data-dir={test.folder}/chromium"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        wanted = {"goog:chromeOptions": {"binary": chromium, "args": flags},
                  "goog:loggingPrefs": {"browser": "SEVERE"}}
        self.url += "/" + self.send("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]
        test.addCleanup(self.send, "", method="DELETE")

    def send(self, path, body=None, method=None):
        request = urllib.request.Request(self.url + path,
                                         None if body is None else json.dumps(body).encode(),
                                         method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(request, timeout=PATIENCE) as reply:
                return json.load(reply)["value"]
        except urllib.error.HTTPError as failure:
            raise AssertionError(json.load(failure)["value"]["message"]) from None

    def go(self, url):
        self.send("/url", {"url": url})

    def script(self, body, *arguments):
        return self.send("/execute/sync", {"script": body, "args": arguments})

    def texts(self, selector):
        return self.script(
            "return [...document.querySelectorAll(arguments[0])].filter(it => "
            "it.getClientRects().length)"
            ".map(it => it.textContent)", selector)

    def find(self, path):
        [key] = self.send("/element", {"using": "xpath", "value": path}).values()
        return f"/element/{key}"

    def click(self, label):
        self.send(
            self.find(f"//*[self::button or self::a][. = {json.dumps(label)}]") + "/click", {})

    def type(self, path, text):
        self.send(self.find(path) + "/value", {"text": text})

    def errors(self):
        return [entry["message"] for entry in self.send("/se/log", {"type": "browser"})]

    def photograph(self, name):
        """Only if PANDO_SCREENSHOTS names a folder."""
        if folder := os.environ.get("PANDO_SCREENSHOTS"):
            with open(f"{folder}/{name}.png", "wb") as file:
                file.write(base64.b64decode(self.send("/screenshot")))
