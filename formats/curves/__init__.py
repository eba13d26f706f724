"""Read measured error-rate curves from printouts, spreadsheets, digitised plots and objects."""
