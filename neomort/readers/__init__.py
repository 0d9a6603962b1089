"""Users' files to a LifeTable. `reading.read` is the way in.

sources (unpacking) ─► formats (a Sheet of text cells) ─► roles ─► shapes ─► LifeTable
"""
