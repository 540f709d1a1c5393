"""Each file's result, kept in SQLite so that a network can be watched over time.

Start with `store.py`. `schema.sql` has the tables, and `rows.py` what is read from them.
"""
