"""Rebuilds precomputed/ from the observed tables: graduations, fits and studies."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from neomort.analysis import stored_fits
from neomort.analysis.question import Question
from neomort.analysis.tables import default_model, select
from neomort.datasets import CATALOGUE, DataSet, embedded, graduation, store
from neomort.datasets.catalogue import CREDIT, SOURCES
from neomort.errors import DataError
from neomort.fitting import TIMINGS, Fit, fit_model, law_of
from neomort.fitting.posterior import posterior
from neomort.hazards import GESTATIONAL, LAWS
from neomort.papers import studies
from neomort.papers.replication import replicate
from neomort.util.progress import Listener

MANIFEST = "manifest.json"


def manifest() -> dict[str, Any]:
    """What the results depend on, besides the code."""
    return {
        "about": f"Graduations and model fits made by `neomort precompute`. {CREDIT}",
        "inputs": {source.name: source.sha256 for source in SOURCES},
        "graduation": {
            name.lower(): value for name, value in vars(graduation).items() if name.isupper()
        },
    }


def precompute(folder: Path, progress: Listener = lambda *_: None) -> None:
    if not store.is_complete():
        raise DataError("Precomputing needs the observed tables. Run `neomort fetch` first.")
    # Nothing is written until all is computed, so an interruption leaves the folder whole.
    records: dict[str, object] = {MANIFEST: manifest()}
    for done, dataset in enumerate(CATALOGUE.values()):
        progress(dataset.id, 0.95 * done / len(CATALOGUE))
        graduated = graduation.graduate(store.read_counts(dataset))
        records[f"{embedded.FOLDER}/{dataset.id}.json"] = embedded.to_record(graduated)
        fits = list(map(stored_fits.to_record, _fits(dataset)))
        records[f"{stored_fits.FOLDER}/{dataset.id}.json"] = fits
    files = {name: _readable_json(content) + "\n" for name, content in records.items()}
    results = {}
    for name, study in studies.STUDIES.items():
        progress(name, 0.95)
        results[name] = study()
    results["replication"] = replicate(lambda: results["populations"]).drop(columns="link")
    for name, rows in results.items():
        digits = "%.8g" if name == "replication" else "%.7g"  # it counts millions of births
        text = rows.to_csv(index=False, float_format=digits, lineterminator="\n")
        files[f"{studies.FOLDER}/{name}.csv"] = text
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(content, encoding="utf-8")
    except OSError as error:
        raise DataError(
            f"Cannot write to {folder}: {error.strerror}. Name another with --out."
        ) from error
    progress("Done", 1)


def _fits(dataset: DataSet) -> Iterator[Fit]:
    """Every law for the whole cohort, and the default model for the strata that pages open with."""
    table = select(Question(data=dataset.id))
    laws = [law for law in LAWS.values() if law is not GESTATIONAL or table.scale.origin]
    wanted = [(table.pool(), law.name) for law in laws]
    if dataset.factors:
        wanted.append((table, default_model(table)))
    if dataset.factors == ("cohort", "sex"):
        wanted.append((table.pool(["cohort"]), default_model(table)))
    for (part, model), timing in product(wanted, TIMINGS):
        if timing == "interval" or law_of(model).regular_at_birth:
            yield fit_model(part, model, timing)
    if dataset.id == stored_fits.PAPERS_COHORT:
        yield fit_model(table, stored_fits.PAPERS_FRAILTY_MODEL, "start")
        yield posterior(fit_model(table, "hougaard-gompertz", "start"), seed=0)


def _readable_json(content: object, indent: str = "") -> str:
    """JSON with one stratum to a line."""
    inner = indent + " "
    if isinstance(content, dict) and (not indent or "strata" in content):
        lines = [f"{inner}{json.dumps(k)}: {_readable_json(v, inner)}" for k, v in content.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(content, list) and content and isinstance(content[0], dict):
        lines = [inner + _readable_json(item, inner) for item in content]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(content, ensure_ascii=False, allow_nan=False)
