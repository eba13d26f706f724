"""Failure probabilities of a decoder, computed from its decoding region and a channel."""
