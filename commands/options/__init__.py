"""This package declares the groups of options that several commands share."""
