"""Guaranteed decoding regions and radii, decided exactly with integers and fractions."""
