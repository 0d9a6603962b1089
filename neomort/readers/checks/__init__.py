"""Checks of a reading against what the file itself says.

A guess that the file contradicts is refused, with the option that settles it. One that the file
only makes doubtful gets a warning.
"""
