"""Compact RINEX (Hatanaka).

Start with `expand.py`. Sound text goes straight to columns: `epochs` follows the epoch lines,
`tokens` reads all numbers at once, `tracks` undoes the differences, and `lines` writes text only
where it is asked for. From the first thing that is unusual, `careful` takes over; it is slow, but
names the damage. `compacting` goes the other way.
"""
