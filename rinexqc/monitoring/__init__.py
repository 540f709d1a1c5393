"""What `rinexqc monitor` does: hold each station against its own past.

Start at `model.py`, which is the result.
"""
