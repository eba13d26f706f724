"""The records that the public functions return. Tables, files and plots are views of them."""
