"""Downloads from the data portals of Eurostat, the OECD and Statistics Canada."""

import re
from dataclasses import replace

from neomort.errors import DataError, quoted
from neomort.readers.options import Options
from neomort.readers.reshaping.held import Column, Held
from neomort.readers.sheet import Sheet

_METADATA = re.compile(
    r"dataflow|structure(_id|_name)?|action|last_update|freq|(obs|conf)_(flag|status)|flag_codes"
    r"|flags?(_and_footnotes)?|dguid|uom(_id)?|scalar_(factor|id)|unit_mult|vector|coordinate"
    r"|status|symbol|terminated|decimals"
)
_VALUE = "value", "obs_value"
_YEAR = "time", "time_period", "ref_date"
_PACKED = re.compile(r"((?:\w+,)+\w+)\\time(_period)?", re.IGNORECASE)
_THOUSANDS = {"scalar_factor": ("units", "thousands"), "unit_mult": ("0", "3")}


def without_metadata(sheet: Sheet, options: Options) -> Sheet:
    """Drop the columns that describe the download, which differ between a pair of files."""
    if packed := _PACKED.fullmatch(sheet.names[0]):
        return _unpacked(Held.of(sheet), packed[1].split(","))
    given = set(map(sheet.find, options.column))
    spare = {c for c, key in enumerate(sheet.keys) if _METADATA.fullmatch(key)}
    if not (set(_VALUE) & set(sheet.keys) and len(spare) > 1):
        return sheet
    held = Held.of(sheet)
    held.log.note(f"The columns that only describe the download of {sheet.file} were not read.")
    columns = [
        ("year" if key in _YEAR and "year" not in sheet.keys and c not in given else name, cells)
        for c, (key, (name, cells)) in enumerate(zip(sheet.keys, held.columns, strict=True))
        if c not in spare - given
    ]
    return replace(held.sheet(columns), title=_title(held))


def _title(held: Held) -> str:
    """Return the title, with what the dropped columns say of the numbers."""
    sheet, texts = held.source, [held.source.title]
    for key, (name, cells) in zip(sheet.keys, held.columns, strict=True):
        if key in ("dataflow", "structure_id", "structure_name"):
            texts.append(cells[0])
        elif key in _THOUSANDS and (found := set(cells.unique()) - {""}):
            if len(found) > 1 or not found <= set(_THOUSANDS[key]):
                raise DataError(
                    f"In {sheet.file}, {quoted(name)} scales some values by {quoted(max(found))}. "
                    "Download the counts alone, in units or in thousands."
                )
            if _THOUSANDS[key][1] in found:
                texts.append("(thousands)")
    return " ".join(texts).strip()


def _unpacked(held: Held, dimensions: list[str]) -> Sheet:
    """Split Eurostat's first column, which holds every dimension, and drop the values' flags."""
    parts = held.columns[0][1].str.split_exact(",", len(dimensions) - 1).struct.unnest()
    labels: list[Column] = [
        pair for pair in zip(dimensions, parts, strict=True) if pair[0] != "freq"
    ]
    values = [(name, cells.str.replace(r" [a-z]+$", "")) for name, cells in held.columns[1:]]
    return held.sheet(labels + values)
