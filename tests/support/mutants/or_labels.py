"""Mistakes in the feature `or-labels` (spec/features.md section 16)."""

from functools import partial

from . import frames, program
from .mutant import ACCEPTS, REFUSES, mutant
from .text import _in_code

mistake = partial(mutant, feature="or-labels")


def _contexts(label):
    return [label] if isinstance(label, int) else label


@mistake(program.selects, "R16.1")
def or_label_needs_all_its_contexts(right, selection, label):
    return all(right(selection, context) for context in _contexts(label))


@mistake(program.kept, "R16.1")
def constraint_given_for_each_context(right, constraints, selection):
    return [c for c in constraints for context in _contexts(c.label) if context in selection]


@mistake(frames.check_declared, "R16.2", ACCEPTS)
def undeclared_or_labels_accepted(right, used, header):
    right(set(used) - {"or-labels"}, header)


@mistake(program.read, "R16.3", REFUSES)
def nested_or_refused(right, path):
    return _in_code(right, path, rb"(?<=or\()or\(", lambda _: b"unknown(")


@mistake(frames.label, "R16.4")
def or_labels_replace_the_label(right, constraint):
    return tuple(constraint.or_labels) or constraint.label
