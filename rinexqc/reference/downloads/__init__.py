"""The data folder, which `rinexqc update` fills and the other commands read.

Start with `folder.py`. `newer.py` picks out what is newer than the built-in data.
"""
