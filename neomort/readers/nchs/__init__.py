"""The US cohort-linked birth and infant death microdata."""
