"""Ordered rewriting of MRSs with the rules of a transfer grammar."""
