"""What `rinexqc monitor` does: hold each station against its own past.

Start at `model.py`, the result, and `overview.py`, which makes it. `attendance/` finds what is
missing or late, `changes.py` what the headers declare, and `trends/` what they do not.
"""
