"""The papers' printed numbers beside our own."""

from neomort.papers.replication.exhibits import EXHIBITS, Exhibit
from neomort.papers.replication.published import PAPERS
from neomort.papers.replication.verdicts import DIFFERS, VERDICTS, replicate, stored

__all__ = ["DIFFERS", "EXHIBITS", "PAPERS", "VERDICTS", "Exhibit", "replicate", "stored"]
