"""The pages of `monitor`: an index, and a page for each station. Start with `site.py`."""
