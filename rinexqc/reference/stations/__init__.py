"""What a station is meant to have, from site logs, GeodesyML, SINEX and analysts' tables.

Start with `catalogue.py`. Each format is read into the types of `history.py`.
"""
