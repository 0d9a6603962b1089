"""The requests that a page makes, without a browser."""

import re
import time

import requests

from tests.harness import OWNER_COOKIE, wait_for

CALLBACKS = "_dash-update-component"
PATIENCE_SECONDS = 120


def request_for(callbacks, output, *values):
    """Returns the body that calls this output's callback. `callbacks` is `_dash-dependencies`."""
    callback = next(c for c in callbacks if output in c["output"].strip(".").split("..."))
    pairs = (name.split(".") for name in callback["output"].strip(".").split("..."))
    outputs = [{"id": name, "property": field} for name, field in pairs]
    inputs = zip(callback["inputs"], values, strict=True)
    first = callback["inputs"][0]
    return {
        "output": callback["output"],
        "outputs": outputs if callback["output"].startswith("..") else outputs[0],
        "inputs": [place | {"value": value} for place, value in inputs],
        "changedPropIds": [f"{first['id']}.{first['property']}"],
    }


class Visitor:
    """Without a session, each request has a connection of its own, so any worker may answer it."""

    def __init__(self, url, session=requests, poll_seconds=0.03):
        self.url, self.session, self.poll_seconds = url, session, poll_seconds
        self.cookies = {OWNER_COOKIE["name"]: OWNER_COOKIE["value"]}
        self.callbacks = self.get("_dash-dependencies").json()

    def send(self, method, path, **more):
        reply = self.session.request(
            method, self.url + path, cookies=self.cookies, timeout=PATIENCE_SECONDS, **more
        )
        reply.raise_for_status()
        return reply

    def get(self, path, **more):
        return self.send("GET", path, **more)

    def open(self, path="", with_scripts=True):
        """Makes the requests that load a page, up to its callback."""
        index = self.get(path).text
        if with_scripts:
            for linked in re.findall(r'(?:src|href)="/([^"]+)"', index):
                self.get(linked)
        for part in "_dash-layout", "_dash-dependencies":
            self.get(part, headers={"Referer": self.url + path})

    def outputs(self, query="", page="explore"):
        body = request_for(self.callbacks, f"{page}-scene.data", {"query": query})
        return self.send("POST", CALLBACKS, json=body).json()["response"]

    def ask(self, query="", page="explore"):
        """Returns the scene, which may be only the id of a job."""
        return self.outputs(query, page)[f"{page}-scene"]["data"]

    def see(self, query="", page="explore"):
        """Returns the complete scene. As a browser does, it waits for any job and asks again."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            scene = self.ask(query, page)
            if not (job := scene.get("job") or scene.get("meanwhile")):
                return scene
            while self.job(job)["running"] and time.monotonic() < deadline:
                time.sleep(self.poll_seconds)
        raise TimeoutError(f"the jobs of {page}?{query} do not end")

    def in_view(self, query):
        """Returns Explore's line on the births and deaths."""
        self.see(query)
        parts = self.outputs(query)["in-view"]["children"]
        return "".join(p if isinstance(p, str) else p["props"]["children"] for p in parts)

    def upload(self, content):
        """Sends a file and has it read. Returns the draft's address."""
        draft = self.send("POST", "data/drafts", json={"bytes": len(content)}).json()["draft"]
        place = f"data/drafts/{draft}"
        file = self.send("POST", f"{place}/files", data=content).json()["file"]
        asked = {"turn": 0, "files": [{"id": file, "name": "a.csv"}], "options": {}}
        wait_for(lambda: "job" not in self.send("POST", f"{place}/reading", json=asked).json())
        return place

    def job(self, job):
        return self.get(f"jobs/{job}").json()
