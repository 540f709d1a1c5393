"""HTML pages, filled in from `templates/`. Start with `html.py`."""
