"""This package has a module for each command of the command line, and does no mathematics."""
