import errno
import io
import os
import pickle
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

import neomort
from neomort.datasets import imported
from neomort.readers.options import Options
from neomort.web import jobs
from neomort.web.app import create_app
from neomort.web.pages.data import drafts, export, form
from tests.readers import linked
from tests.readers.made_up import assert_same, children, life_table

RECORDS = children()
CSV = RECORDS.to_csv(index=False).encode()


class Visitor:
    """Makes the page's requests."""

    def __init__(self, server):
        self.client, self.draft, self.files, self.turn = server.test_client(), None, [], 0

    def post(self, action, **body):
        return self.client.post(f"/data/drafts/{self.draft}/{action}", json=body)

    def upload(self, content=CSV, name="kids.csv"):
        room = self.client.post("/data/drafts", json={"bytes": len(content), "draft": self.draft})
        self.draft = room.json["draft"]
        sent = self.client.post(f"/data/drafts/{self.draft}/files", data=content)
        self.files.append({"id": sent.json.get("file"), "name": name})
        return sent

    def read(self, **options):
        self.turn += 1
        return self.post("reading", turn=self.turn, files=self.files, options=options).json

    def keep(self, name, replace=False):
        answer = self.post("keeping", turn=self.turn, name=name, replace=replace).json
        if "kept" in answer:
            self.draft, self.files = None, []
        return answer

    def imports(self, name, content=CSV):
        self.upload(content)
        self.read()
        return self.keep(name)["kept"]["id"]

    def listed(self):
        return [entry["title"] for entry in self.client.get("/data/sets").json["sets"]]


@pytest.fixture
def visitor(server):
    return Visitor(server)


@pytest.fixture
def hosted(monkeypatch):
    monkeypatch.setenv("NEOMORT_PUBLIC", "1")
    monkeypatch.setenv("NEOMORT_ALLOW_UPLOADS", "1")


def stored(home, folder):
    return {path: path.read_bytes() for path in (home / folder).rglob("*") if path.is_file()}


def test_a_corrected_upload_is_the_import_of_the_command_line(visitor, home, tmp_path):
    odd = RECORDS.rename(columns={"age": "lebte"}).assign(nurse="Confidential")
    odd.to_csv(tmp_path / "kids.csv", index=False)
    visitor.upload((tmp_path / "kids.csv").read_bytes())
    first = visitor.read()
    assert "no column of ages" in first["problem"]
    columns = first["preview"]["tables"][0]["columns"]
    assert [(c["key"], c["role"]) for c in columns[3:]] == [("died", "died"), ("nurse", "factor")]
    assert columns[4]["values"] == ["Confidential"]

    choices = {"by": "sex,region", "breaks": "0,1,7,28"}
    receipt = visitor.read(column={"lebte": "age"}, **choices)["receipt"]
    file = neomort.File(tmp_path / "kids.csv", column="lebte=age")
    assert receipt == vars(neomort.load(file, **choices).receipt)
    visitor.client = create_app().server.test_client()  # another worker
    assert visitor.keep("My Kids")["kept"]["id"] == "my-kids"
    assert_same(neomort.load("my-kids"), life_table(RECORDS))
    assert list((home / "uploads").iterdir()) == []
    assert not any(b"Confidential" in content for content in stored(home, "cache").values())


def test_the_page_offers_every_option():
    offered = {field["name"] for _, group in form.groups() for field in group}
    in_preview = {"column", "cut", "by", "sheet", "counts"}
    # On the page, the exposure is one more file; `reach` is no option.
    assert offered | in_preview | {"exposure", "reach"} == {field.name for field in fields(Options)}


def test_linked_files_offer_their_covariates(visitor):
    visitor.upload(linked.fixed_width(linked.births(2010, 200), 2010))
    answer = visitor.read(by="gestation", cut={"gestation": "draft"}, foreign_residents=True)
    assert answer["preview"]["tables"][0]["shape"].endswith("births, in the layout of 2007–2013")
    assert (answer["preview"]["by"], len(answer["preview"]["factors"])) == (["gestation"], 14)
    assert answer["receipt"]["facts"]["Births"] == "200"


def test_one_of_two_columns_of_a_name_can_be_left_out(visitor):
    visitor.upload(b"age,died,age\n3,1,25\n")
    answer = visitor.read()
    assert "two columns named 'age'" in answer["problem"]
    assert answer["preview"]["tables"][0]["columns"][2]["key"] == "3"
    assert visitor.read(column={"3": "ignore"})["receipt"]["facts"]["Deaths"] == "1"


def test_a_slow_reading_can_go_to_another_machine(visitor, monkeypatch):
    visitor.upload()
    works = []

    def pending(key, work, patience):
        works.append(pickle.loads(pickle.dumps(work)))
        raise jobs.Pending("0" * 32)

    monkeypatch.setattr(jobs, "result_of", pending)
    assert visitor.read()["job"] == "0" * 32
    assert "not been read" in visitor.keep("early")["problem"]
    works[0]()
    assert visitor.keep("kids")["kept"]["receipt"]["facts"]["Births"] == "600"


def test_a_name_in_use_is_replaced_only_when_asked(visitor):
    visitor.imports("kids")
    visitor.upload()
    visitor.read(by="sex")
    assert "built-in" in visitor.keep("us-infant-2005-2010")["problem"]
    assert visitor.keep("Kids")["option"] == "replace"
    assert neomort.load("kids").factors == ("sex", "region")
    visitor.keep("Kids", replace=True)
    assert (neomort.load("kids").factors, visitor.listed()) == (("sex",), ["Kids"])


def test_exports_are_whole_and_safe_in_a_spreadsheet(visitor, monkeypatch):
    monkeypatch.setattr(export, "ROWS_AT_ONCE", 60)
    name = visitor.imports('"; a\r\nb', CSV.replace(b"South", b"=cmd()"))
    reply = visitor.client.get(f"/data/sets/{name}.csv")
    assert reply.headers["Content-Disposition"] == 'attachment; filename="a-b.csv"'
    frame = pd.read_csv(io.BytesIO(reply.data))
    assert (len(frame), frame.deaths.sum()) == (6 * 28, RECORDS.died.sum())
    assert "'=cmd()" in set(frame.region)
    built_in = visitor.client.get("/data/sets/us-conception-infant.csv")
    assert "us-conception-infant-graduated.csv" in built_in.headers["Content-Disposition"]
    assert visitor.client.delete("/data/sets/us-infant-2005-2010").status_code == 404


def test_uploads_are_off_until_the_host_allows_them(visitor, monkeypatch):
    visitor.upload()
    monkeypatch.setenv("NEOMORT_PUBLIC", "1")
    replies = [visitor.post(action) for action in ("files", "reading", "keeping")]
    replies.append(visitor.client.post("/data/drafts", json={"bytes": 1}))
    assert [reply.status_code for reply in replies] == [403] * 4
    page = visitor.client.get("/_dash-layout", headers={"Referer": "http://localhost/data"})
    assert "Uploads are off" in page.text


def test_an_upload_is_its_uploader_s_alone(server, hosted):
    neomort.import_data(RECORDS, "hosts")
    one, other = Visitor(server), Visitor(server)
    name, others = one.imports("kids"), other.imports("kids")
    assert name != others
    assert drafts.TOKEN.fullmatch(name.removeprefix("upload-"))
    assert (one.listed(), Visitor(server).listed()) == (["kids"], [])
    assert (
        one.client.get_cookie("neomort-uploader", path="/data").value != imported.entry(name).owner
    )
    for stranger in other, Visitor(server):
        for target in name, "hosts":
            assert stranger.client.delete(f"/data/sets/{target}").status_code == 404
            assert stranger.client.get(f"/data/sets/{target}.csv").status_code == 404
    one.upload()
    one.read(by="sex")
    assert one.keep("kids")["option"] == "replace"
    assert one.keep("kids", replace=True)["kept"]["id"] == name
    assert one.client.delete(f"/data/sets/{name}").status_code == 200
    assert [entry.id for entry in imported.entries()] == ["hosts", others]


def test_nothing_a_visitor_sends_names_a_path(visitor, hosted, home, tmp_path):
    (secret := tmp_path / "births.csv").write_text("births\n900\n")
    visitor.upload(b"age,deaths\n0,1\n", name=str(secret))
    assert visitor.read()["problem"].startswith("births.csv has 1 death but no births")
    assert "must be a number" in visitor.read(births=str(secret))["problem"]
    visitor.files[0]["id"] = "../../../births.csv"
    assert "no longer on the server" in visitor.read()["problem"]
    assert "problem" in visitor.client.post("/data/drafts", json={"bytes": 1, "draft": ".."}).json
    visitor.client.delete("/data/drafts/..")
    assert (home / "uploads").exists()


def test_malformed_requests_are_refused(visitor):
    visitor.upload()
    sound = {"turn": 1, "files": visitor.files, "options": {}}
    for change in (
        *({"turn": turn} for turn in (None, "../1", -1, 1e99)),
        *(
            {"files": files}
            for files in (3, [], [{}], [{"id": [], "name": "a"}], [{"id": "", "name": 1}])
        ),
        *(
            {"options": o}
            for o in (1, {"x": "1"}, {"by": [[]]}, {"cut": {"a": 1}}, {"died": "\ud800"})
        ),
        *({"options": {name: True}} for name in ("column", "breaks", "until", "header")),
        {"options": {"encoding": "punycode"}},
    ):
        sound["turn"] += 1
        reply = visitor.post("reading", **sound | change)
        assert reply.status_code in (200, 400), change
        assert "unexpectedly" not in reply.json["problem"], change


def test_too_large_a_file_is_refused_before_it_is_sent_or_read(visitor):
    size = 200 * 10**6 + 1
    assert "200 MB" in visitor.client.post("/data/drafts", json={"bytes": size}).json["problem"]
    visitor.upload()
    url = f"/data/drafts/{visitor.draft}/files"
    reply = visitor.client.post(url, environ_overrides={"CONTENT_LENGTH": str(size)})
    assert reply.status_code == 413


def test_the_ceiling_counts_unfinished_uploads_until_they_lapse(server, hosted, home, monkeypatch):
    monkeypatch.setenv("NEOMORT_MOST_STORED_MB", "1")
    one, other = Visitor(server), Visitor(server)
    one.upload(b"x" * 600_000)
    other.upload()
    asked = {"bytes": 500_000}
    assert "used up" in other.client.post("/data/drafts", json=asked).json["problem"]
    sent = other.client.post(f"/data/drafts/{other.draft}/files", data=b"x" * 500_000)
    assert sent.status_code == 507
    os.utime(home / "uploads" / one.draft, (0, 0))
    create_app().server.test_client().get("/healthz")
    assert [path.name for path in (home / "uploads").iterdir()] == [other.draft]
    assert other.upload(b"x" * 500_000).status_code == 200


def test_an_upload_that_breaks_off_leaves_nothing(visitor, home):
    visitor.upload()
    before = stored(home, "uploads")
    url = f"/data/drafts/{visitor.draft}/files"
    reply = visitor.client.post(url, data=b"half", environ_overrides={"CONTENT_LENGTH": "8"})
    assert (reply.status_code, stored(home, "uploads")) == (400, before)


def test_a_full_disk_gives_a_message_and_harms_nothing(visitor, home, monkeypatch):
    visitor.imports("kids")
    before = stored(home, "imported")
    visitor.upload()
    visitor.read(by="sex")

    def fail(file, **_):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(np, "savez_compressed", fail)
    assert "No space left" in visitor.keep("kids", replace=True)["problem"]
    assert "No space left" in visitor.read()["problem"]
    assert stored(home, "imported") == before
    assert not list(home.glob("uploads/*/*.npz"))
