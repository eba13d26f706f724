"""The rows of results that the public functions return, and that tables and plots show."""
