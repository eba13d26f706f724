"""Failure probabilities from the order statistics of the reliabilities, on soft channels."""
