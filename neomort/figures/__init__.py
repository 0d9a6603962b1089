"""Results as Plotly figures.

Figures are plain dictionaries, because Plotly's validating classes take longer than the fits.
The tests validate them instead.
"""
