"""The papers' analyses, and the replication of their printed numbers."""
