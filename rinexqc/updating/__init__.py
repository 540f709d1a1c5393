"""`rinexqc update`: the only part of the program that uses the network.

Start with `update.py`. `sources.py` knows where files are, `web.py` gets them, `vetting.py` decides
whether they can be trusted, and `store.py` puts them in the data folder.
"""
