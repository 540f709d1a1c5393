"""Where and when the data were recorded, as their ranges and the orbits tell.

Start with `locator.py`. It keeps a `sample` of the code ranges, which `sightings` sets beside the
orbits and `solver` turns into positions. `location` concludes, with `shifts` and `strays`.
"""
