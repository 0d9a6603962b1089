"""The address is a page's only state: how it is read, and how it is answered."""
