"""The papers' printed numbers beside our own."""

from neomort.replication.exhibits import EXHIBITS, Exhibit
from neomort.replication.published import PAPERS
from neomort.replication.verdicts import DIFFERS, VERDICTS, replicate, stored

__all__ = ["DIFFERS", "EXHIBITS", "PAPERS", "VERDICTS", "Exhibit", "replicate", "stored"]
