"""Magnetic recording: the read-back signal, the equaliser and the BCJR detector."""
