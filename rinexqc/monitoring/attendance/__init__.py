"""Which files were due, which came, and how soon.

`ledger.py` counts a station's files, `habit.py` works out what was due, and `missing.py` and
`late.py` raise the alarms. Days are ordinals here, as `date.toordinal` gives them.
"""
