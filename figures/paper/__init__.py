"""The twelve figures of the paper, and the check of the paper's claims."""
