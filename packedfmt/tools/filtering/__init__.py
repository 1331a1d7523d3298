"""Selecting some of a set's packs or rules."""
