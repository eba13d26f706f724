"""Run-time support: compilation of kernels with numba, and the number of threads."""
