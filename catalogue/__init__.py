"""The decoders and channels by name, each linked to its regions, bounds and simulation.

Importing the catalogue loads no numerical library: each entry imports what it needs when used.
"""
