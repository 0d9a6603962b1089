"""One package or module for each page."""
