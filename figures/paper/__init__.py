"""The twelve figures of Jiang and Narayanan's paper [JN], and the check of its claims."""
