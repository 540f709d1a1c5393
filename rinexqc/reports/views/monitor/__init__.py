"""The result of `monitor` as text: `terminal.py`, `data.py` for programs, `digests.py` for mail.

Its pages are in `reports/pages/monitor/`.
"""
