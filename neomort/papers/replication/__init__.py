"""The papers' printed numbers beside our own."""

from neomort.papers.replication.exhibits import EXHIBITS, Exhibit
from neomort.papers.replication.published import PAPERS
from neomort.papers.replication.verdicts import DIFFERS, VERDICTS, findings, replicate, summary

__all__ = [
    "DIFFERS",
    "EXHIBITS",
    "PAPERS",
    "VERDICTS",
    "Exhibit",
    "findings",
    "replicate",
    "summary",
]
