"""Read and write the file formats: frames, measured curves, results and saved simulations."""
