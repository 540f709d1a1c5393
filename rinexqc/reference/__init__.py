"""What a file is held against: receivers, biases and stations.

Start with `references.py`, which bundles them for a run. `downloads/` reads what `update` fetched.
"""
