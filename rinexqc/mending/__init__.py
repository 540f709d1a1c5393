"""`rinexqc fix`: writes a file with the mends that rules propose. Start with `fix.py`."""
