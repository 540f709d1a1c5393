"""Tables of the GPS satellites' P1-C1 biases, and their file formats.

Start with `catalogue.py`. A bias belongs to a vehicle, not to a PRN: see `vehicles.py`.
`known.py` is the table that needs no option, and `bridging.py` carries it over its gaps.
"""
