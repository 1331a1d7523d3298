"""What a solution must meet beyond uniqueness: it is connected, complete and coherent."""

from __future__ import annotations

from packedfmt._base.errors import PackedError, excerpt

from .solving import CONJUNCTS, GOVERNABLE, Cell, Solution
from .syntax import PRED, Node

NULL = "null"


def check(tree: list[Node], solution: Solution) -> None:
    """Raise the first fault."""
    if not any(node.equations for node in tree):
        raise tree[0].label.error("this tree has no equations", "no-equations")
    for node, cell in zip(tree, solution.phi, strict=True):
        if not (cell.is_empty() or solution.reaches(cell)):
            cause = f"no path leads from the top to the f-structure of {excerpt(node.label.text)}"
            cause += "; does it, or a node above it, lack an equation such as up=down?"
            raise node.label.error(cause, "unconnected")
    if solution.phi[0].is_empty():
        raise PackedError("empty-sentence", "the top f-structure is empty", line=tree[0].label.line)
    for cell in solution.cells:
        if (predicate := value_at(cell, PRED)) and predicate.is_structure:
            cause = f"{solution.name(predicate)} is an f-structure, but a pred is a word"
            raise predicate.place.error(cause)
    meaningful = _meaningful(solution)
    for cell in solution.cells:
        _check_complete(cell, solution, meaningful)
        _check_coherent(cell, solution)


def value_at(cell: Cell, path: str) -> Cell | None:
    for name in path.split(":"):
        if name not in cell.attributes:
            return None
        cell = cell.attributes[name].find()
    return cell


def predicate_of(cell: Cell) -> Cell | None:
    found = value_at(cell, PRED)
    return found if found and found.constant else None


def _meaningful(solution: Solution) -> set[Cell]:
    """What has a predicate, or coordinates: it is a set, or has one under `coord` or `conj`."""
    return {
        cell
        for cell in solution.cells
        if predicate_of(cell) or cell.members or _conjuncts(cell) is not None
    }


def _conjuncts(cell: Cell) -> Cell | None:
    found = (value_at(cell, name) for name in CONJUNCTS)
    return next((value for value in found if value and value.members), None)


def _check_complete(cell: Cell, solution: Solution, meaningful: set[Cell]) -> None:
    predicate = predicate_of(cell)
    if not (predicate and (form := predicate.constant) and form.arguments is not None):
        return
    thematic = set(form.arguments)
    for function in form.arguments + form.non_arguments:
        value = value_at(cell, function)
        if function == NULL or value in meaningful:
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
        governed = {path.partition(":")[0] for path in form.arguments + form.non_arguments}
        reason = f"{excerpt(str(form))} (line {predicate.place.line}) does not govern it"
    elif cell.members or _conjuncts(cell):
        return
    else:
        governed, reason = set(), "no pred to govern it"
    for name, value in cell.attributes.items():
        if GOVERNABLE.fullmatch(name) and name not in governed and not value.find().constant:
            cause = f"{solution.name(cell)} has {excerpt(name)}, but {reason}"
            raise value.place.error(cause, "incoherent")
