"""Rebuilds precomputed/: the shipped counts, and the fits and studies that are made from them."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from neomort.analysis import stored_fits
from neomort.analysis.defaults import default_model
from neomort.datasets import CATALOGUE, DataSet, shipped, stand_ins, store
from neomort.datasets.catalogue import CLINICAL, CLINICAL_BIRTHS, CREDIT, SOURCES
from neomort.errors import DataError
from neomort.fitting import MULTILEVEL, TIMINGS, Fit, fit_model, law_of
from neomort.fitting.posterior import posterior
from neomort.hazards import GESTATIONAL, LAWS
from neomort.lifetable import LifeTable
from neomort.papers import anomalies, studies
from neomort.papers.replication import published
from neomort.util.progress import Listener

MANIFEST = "manifest.json"
_TABULATED = [dataset for dataset in CATALOGUE.values() if dataset.years]


def manifest() -> dict[str, Any]:
    """Return what the results depend on, besides the code."""
    return {
        "about": f"Counts and model fits made by `neomort precompute`. {CREDIT}",
        "inputs": {source.name: source.sha256 for source in (*SOURCES, CLINICAL_BIRTHS)},
        "death_records": sorted({year for dataset in _TABULATED for year in dataset.years}),
        "stand_ins": {
            name.lower(): value for name, value in vars(stand_ins).items() if name.isupper()
        },
    }


def precompute(
    folder: Path, progress: Listener = lambda *_: None, records: Path | None = None
) -> None:
    """Write everything to `folder`. Without a folder of death `records`, the deaths are kept."""
    if not store.is_complete():
        raise DataError("Precomputing needs the papers' tables. Run `neomort fetch` first.")
    # Nothing is written until all is computed, so an interruption leaves the folder whole.
    contents: dict[str, Any] = {MANIFEST: manifest()}
    if records:
        progress("Tabulating the death records", 0)
        contents |= tabulated(records)
    else:
        names = *map(shipped.file_name, _TABULATED), shipped.CAUSES, shipped.CONGENITAL
        contents |= {name: shipped.record(name) for name in names}
    for done, dataset in enumerate(CATALOGUE.values()):
        progress(dataset.id, 0.1 + 0.8 * done / len(CATALOGUE))
        contents |= derived(dataset, contents.get(shipped.file_name(dataset)))
    files = {name: _readable_json(content) + "\n" for name, content in contents.items()}
    for name, study in studies.STUDIES.items():
        progress(name, 0.9)
        text = study().to_csv(index=False, float_format="%.7g", lineterminator="\n")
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


def derived(dataset: DataSet, counts: shipped.Record | None) -> dict[str, Any]:
    """Return a data set's file of fits, and its stand-in if it has no tabulated `counts`."""
    files: dict[str, Any] = {}
    fetched = store.read(dataset)
    tables = [fetched] if fetched else []
    if counts is None:
        stand_in = stand_ins.smooth(store.read_counts(dataset))
        files[shipped.file_name(dataset)] = shipped.stand_in_record(stand_in)
    elif not fetched or dataset.deaths_off:
        tables.append(shipped.tally_from(counts).to_counts(dataset).to_table(dataset))
    files[f"{stored_fits.FOLDER}/{dataset.id}.json"] = [
        stored_fits.to_record(fit) for table in tables for fit in _fits(dataset, table)
    ]
    return files


def tabulated(folder: Path) -> dict[str, shipped.Record]:
    """Return the files of counts, from a folder of NCHS's death records."""
    from neomort.datasets import tabulation  # only here, since it loads Polars

    records = tabulation.read_records(
        tabulation.record_files(folder, set(manifest()["death_records"]))
    )

    def births_of(dataset: DataSet) -> tabulation.Births:
        if dataset.source:
            counts = store.read_counts(dataset)
        elif dataset is not CLINICAL:
            births = published.draft_births(*dataset.factors)
            levels = pd.DataFrame({dataset.factors[0]: list(births)})
            return tabulation.draft_births(levels, np.array(list(births.values())))
        elif found := tabulation.clinical_births(folder):
            return found
        else:
            counts = shipped.read_counts(dataset)
        return counts.strata, counts.at_risk[:, 0]

    tallies = {
        shipped.file_name(dataset): tabulation.tabulate(records, dataset, births_of(dataset))
        for dataset in _TABULATED
    }
    tallies[shipped.CAUSES] = tabulation.tabulate_causes(records)
    tallies[shipped.CONGENITAL] = tabulation.tabulate_congenital(records)
    return {name: shipped.tally_record(tally) for name, tally in tallies.items()}


def _fits(dataset: DataSet, table: LifeTable) -> Iterator[Fit]:
    """Yield every law for the whole cohort, and the default model for the usual strata."""
    if dataset.hides_first_hour:
        table = table.merge_ages(np.delete(table.breaks, 1))
    laws = [law for law in LAWS.values() if law is not GESTATIONAL or table.scale.origin]
    wanted = [(table.pool(), law.name) for law in laws]
    if dataset.factors:
        wanted.append((table, default_model(table)))
    if dataset is CLINICAL:  # and the first four weeks, for the study of anomalies
        *coarser, finest = map(table.keep_ages(0, 28).pool, anomalies.NESTED)
        wanted.append((finest, MULTILEVEL))
        yield from (fit_model(part, MULTILEVEL, "start") for part in coarser)
    if dataset.factors == ("cohort", "sex"):
        wanted.append((table.pool(["cohort"]), default_model(table)))
    for (part, model), timing in product(wanted, TIMINGS):
        if timing == "interval" or law_of(model).regular_at_birth:
            yield fit_model(part, model, timing)
    if dataset.id == stored_fits.PAPERS_COHORT:
        yield fit_model(table, stored_fits.PAPERS_FRAILTY_MODEL, "start")
        yield posterior(fit_model(table, "hougaard-gompertz", "start"), seed=0)


def _readable_json(content: object, indent: str = "") -> str:
    """Return JSON with one stratum to a line."""
    inner = indent + " "
    if isinstance(content, dict) and (not indent or "strata" in content):
        lines = [f"{inner}{json.dumps(k)}: {_readable_json(v, inner)}" for k, v in content.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(content, list) and content and isinstance(content[0], dict):
        lines = [inner + _readable_json(item, inner) for item in content]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
