"""Encode messages, and decode a user's frames: `encode`, `decode` and `read_frames`."""
