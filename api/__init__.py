"""The public functions, with one folder for each job: its signatures, and its work."""
