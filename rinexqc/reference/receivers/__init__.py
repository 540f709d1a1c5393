"""The receiver database: official names, classes, and the dates that they depend on.

Start with `database.py`. The data are in `receiver_db/`. `antex.py` reads which antennas are
calibrated.
"""
