"""Counting and unpacking in C, straight from columns. `model` is the reference that it equals."""
