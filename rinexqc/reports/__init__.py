"""Results as text, all drawn from `rinexqc.model`.

Start with `writer.py`. The modules beside it hold the wording and layout that the packages share.
"""
