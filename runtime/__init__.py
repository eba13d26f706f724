"""Run-time support: compilation of kernels with numba, and the number of threads.

Compiled code is kept beside the package, or in the user's cache folder if the installation is
read-only. With nowhere to write, each process compiles for itself. The files are named by a digest
of all the source that a kernel can reach, so an upgrade compiles again, and deletes the older
files. A damaged file is compiled again and replaced. If the result cannot be saved, as on a full
disk, the command goes on with a warning.
"""
