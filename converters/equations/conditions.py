"""What a solution must meet beyond uniqueness: it is connected, complete and coherent."""

from __future__ import annotations

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.brackets import ParsedTree
from packedfmt.structures.unification import Cell

from .solving import CONJUNCTS, GOVERNABLE, Solution
from .syntax import NULL, PRED


def check(tree: ParsedTree, solution: Solution) -> None:
    """Raise the first fault."""
    for label, cell in zip(tree.labels, solution.phi, strict=True):
        if not (cell.is_empty() or solution.reaches(cell)):
            cause = f"no path leads from the top to the f-structure of {excerpt(label.text)}"
            cause += "; does it, or a node above it, lack an equation such as up=down?"
            raise label.error(cause, "unconnected")
    if (top := solution.phi[0]).is_empty():
        raise PackedError("empty-sentence", "the top f-structure is empty", line=top.place.line)
    for cell in solution.cells:
        if (predicate := cell.at(PRED)) and predicate.is_structure:
            cause = f"{solution.name(predicate)} is an f-structure, but a pred is a word"
            raise predicate.place.error(cause)
    for cell in solution.cells:
        _check_complete(cell, solution)
        _check_coherent(cell, solution)


def predicate_of(cell: Cell) -> Cell | None:
    found = cell.at(PRED)
    return found if found and found.constant else None


def _coordinates(cell: Cell) -> bool:
    """Whether it is a set, or has one under `coord` or `conj`."""
    return any(value and value.members for value in (cell, *map(cell.at, CONJUNCTS)))


def _check_complete(cell: Cell, solution: Solution) -> None:
    predicate = predicate_of(cell)
    if not (predicate and (form := predicate.constant) and form.arguments is not None):
        return
    thematic = set(form.arguments)
    for function in form.arguments + form.nonthematic:
        value = cell.at(function)
        if function == NULL or (value and (predicate_of(value) or _coordinates(value))):
            continue
        if value is None or value.is_empty():
            fault = "which is missing"
        elif function in thematic or value.constant:
            fault = "which is an atom" if value.constant else "which has no pred"
        else:
            continue
        cause = f"in {solution.name(cell)}, {excerpt(str(form))} needs {excerpt(function)}, {fault}"
        raise predicate.place.error(cause, "incomplete")


def _check_coherent(cell: Cell, solution: Solution) -> None:
    predicate = predicate_of(cell)
    if predicate and (form := predicate.constant):
        if form.arguments is None:
            return
        governed = {path.partition(":")[0] for path in form.arguments + form.nonthematic}
        reason = f"{excerpt(str(form))} (line {predicate.place.line}) does not govern it"
    elif _coordinates(cell):
        return
    else:
        governed, reason = set(), "no pred to govern it"
    for name, value in cell.attributes.items():
        if GOVERNABLE.fullmatch(name) and name not in governed and not value.find().constant:
            cause = f"{solution.name(cell)} has {excerpt(name)}, but {reason}"
            raise value.place.error(cause, "incoherent")
