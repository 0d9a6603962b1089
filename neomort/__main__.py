"""Runs the command line, as `python -m neomort`."""

from neomort.cli import main

main()
