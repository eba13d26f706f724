"""Multiplicity assignment: from LLRs to interpolation points and their multiplicities."""
