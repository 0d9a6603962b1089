"""The requests that a page makes, without a browser."""

import requests

from tests.harness import wait_for

CALLBACKS = "_dash-update-component"


def request_for(callbacks, output, *values):
    """The body that calls the callback with this output. `callbacks` is `_dash-dependencies`."""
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
    """Each request has a connection of its own, so any worker may answer it."""

    def __init__(self, url):
        self.url = url
        self.callbacks = self.get("_dash-dependencies").json()

    def send(self, method, path, **more):
        reply = requests.request(method, self.url + path, timeout=90, **more)
        reply.raise_for_status()
        return reply

    def get(self, path, **more):
        return self.send("GET", path, **more)

    def outputs(self, query="", page="explore"):
        body = request_for(self.callbacks, f"{page}-scene.data", {"query": query})
        return self.send("POST", CALLBACKS, json=body).json()["response"]

    def ask(self, query="", page="explore"):
        """The scene, which may be only the id of a job."""
        return self.outputs(query, page)[f"{page}-scene"]["data"]

    def see(self, query="", page="explore"):
        """The scene once its jobs have ended."""
        for _ in range(10):
            if not (job := (scene := self.ask(query, page)).get("job")):
                return scene
            wait_for(lambda job=job: not self.job(job)["running"])
        raise AssertionError("the jobs do not end")

    def in_view(self, query):
        """Explore's line on the births and deaths."""
        self.see(query)
        parts = self.outputs(query)["in-view"]["children"]
        return "".join(p if isinstance(p, str) else p["props"]["children"] for p in parts)

    def upload(self, content):
        """Sends a file and has it read. Gives the draft's address."""
        draft = self.send("POST", "data/drafts", json={"bytes": len(content)}).json()["draft"]
        place = f"data/drafts/{draft}"
        file = self.send("POST", f"{place}/files", data=content).json()["file"]
        asked = {"turn": 0, "files": [{"id": file, "name": "a.csv"}], "options": {}}
        wait_for(lambda: "job" not in self.send("POST", f"{place}/reading", json=asked).json())
        return place

    def job(self, job):
        return self.get(f"jobs/{job}").json()
