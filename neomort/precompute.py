"""Rebuilds precomputed/ from the observed tables: the graduations and the fits of default views."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from neomort import stored_fits
from neomort.datasets import CATALOGUE, DataSet, embedded, graduation, store
from neomort.datasets.catalogue import CREDIT, SOURCES
from neomort.errors import DataError
from neomort.fitting import TIMINGS, fit_model
from neomort.hazards import LOG_QUADRATIC, POWER_EXPONENTIAL
from neomort.question import Question
from neomort.selection import default_model, select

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


def precompute(folder: Path, progress: Callable[[str, float], None] = lambda *_: None) -> None:
    if not store.is_complete():
        raise DataError("Precomputing needs the observed tables. Run `neomort fetch` first.")
    # Nothing is written until all is computed, so an interruption leaves the folder whole.
    files: dict[str, object] = {MANIFEST: manifest()}
    for done, dataset in enumerate(CATALOGUE.values()):
        progress(dataset.id, done / len(CATALOGUE))
        graduated = graduation.graduate(store.read_counts(dataset))
        files[f"{embedded.FOLDER}/{dataset.id}.json"] = embedded.to_record(graduated)
        files[f"{stored_fits.FOLDER}/{dataset.id}.json"] = list(_fits(dataset))
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(_readable_json(content) + "\n", encoding="utf-8")
    except OSError as error:
        raise DataError(
            f"Cannot write to {folder}: {error.strerror}. Name another with --out."
        ) from error
    progress("Done", 1)


def _fits(dataset: DataSet) -> Iterator[dict[str, Any]]:
    table = select(Question(data=dataset.id))
    wanted = [(table.pool(), law.name) for law in (LOG_QUADRATIC, POWER_EXPONENTIAL)]
    if dataset.factors:
        wanted.append((table, default_model(table)))
    cases = [(part, model, timing) for part, model in wanted for timing in TIMINGS]
    if dataset.id == stored_fits.PAPERS_COHORT:
        cases.append((table, stored_fits.PAPERS_FRAILTY_MODEL, "start"))
    for part, model, timing in cases:
        yield stored_fits.to_record(part, fit_model(part, model, timing))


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
