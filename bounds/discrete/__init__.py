"""Exact failure probabilities on the BEC, the BSC and the burst channel."""
