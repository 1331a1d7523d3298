"""Mistakes in judging a pack, and in refusing (SPEC.md sections 1.1, 2.4 and 8)."""

import re
import time

from packedfmt import PackedError, Side

from . import program
from .mutant import ACCEPTS, CRASHES, HANGS, MISNAMES, REFUSES, mutant
from .packs import members, shared, sides

#: Gets a pack's parts as the text or the stream had them.
VALIDATED = "packedfmt.core.model.pack.validated"


def _failing_on(code, packs, fail):
    try:
        yield from packs
    except PackedError as error:
        if error.code != code:
            raise
    else:
        return
    fail()  # Outside the handler, or a traceback would show the error's name.


@mutant(VALIDATED, "R2.1", ACCEPTS)
def high_controls_allowed_in_ids(right, pack_id, *parts):
    return right(re.sub("[\x80-\x9f]", "", pack_id), *parts)


@mutant(VALIDATED, "R2.1", ACCEPTS)
def equal_statements_merged(right, pack_id, source, target, roots, properties):
    def merged(side):
        return Side({repr(dep): dep for dep in side.deps}.values(), side.constraints)

    return right(pack_id, merged(source), merged(target), roots, properties)


@mutant(VALIDATED, "R2.1", ACCEPTS)
def dependents_kept_in_a_set(right, pack_id, source, target, roots, properties):
    def merged(side):
        return Side([(p, set(free), set(must)) for p, free, must in side.deps], side.constraints)

    return right(pack_id, merged(source), merged(target), roots, properties)


@mutant(VALIDATED, "R2.1", ACCEPTS)
def cycle_apart_from_the_top_unnoticed(right, pack_id, source, target, roots, properties):
    def reached(side):
        dependents = {c for _, free, must in side.deps for c in (*free, *must)}
        below = {parent: (*free, *must) for parent, free, must in side.deps}
        found = set(pending := list(below.keys() - dependents))
        for context in pending:
            pending += set(below.get(context, ())) - found
            found.update(below.get(context, ()))
        deps = [dep for dep in side.deps if dep[0] in found or not found]
        return Side(deps, [c for c in side.constraints if c[0] in found])

    try:
        return right(pack_id, source, target, roots, properties)
    except PackedError as error:
        if error.code != "cycle":
            raise
        return right(pack_id, reached(source), reached(target), roots, properties)


@mutant(VALIDATED, "R2.1", ACCEPTS)
def labels_checked_against_both_trees(right, pack_id, source, target, roots, properties):
    known = members(source) | members(target)

    def lenient(side):
        others = known - members(side)
        return Side(side.deps, [c for c in side.constraints if c[0] not in others])

    return right(pack_id, lenient(source), lenient(target), roots, properties)


@mutant(VALIDATED, "R2.1", ACCEPTS)
def roots_checked_against_the_source_only(right, pack_id, source, target, roots, properties):
    unshared = members(source) - shared(source, target)
    return right(pack_id, source, target, set(roots) - unshared, properties)


@mutant(VALIDATED, "R2.1", ACCEPTS)
def range_of_nodes_unchecked(right, pack_id, source, target, roots, properties):
    def wrapped(deps, constraints):
        return Side(deps, [[n % 2**32 if type(n) is int else n for n in c] for c in constraints])

    return right(pack_id, wrapped(*source), wrapped(*target), roots, properties)


@mutant(VALIDATED, "R2.2", REFUSES)
def repeated_root_refused(right, pack_id, source, target, roots, properties):
    if len(set(roots)) < len(roots):
        raise PackedError("malformed", "a root is listed twice")
    return right(pack_id, source, target, roots, properties)


@mutant(VALIDATED, "R2.2", REFUSES)
def first_statement_taken_for_the_top(right, pack_id, source, target, roots, properties):
    if any(source.deps[0][0] in (*free, *must) for _, free, must in source.deps):
        raise PackedError("cycle", "the top is a dependent")
    return right(pack_id, source, target, roots, properties)


@mutant(program.understood, "R2.2", REFUSES)
def nodes_outside_the_trees_refused(right, pack):
    known = members(pack.source) | members(pack.target)
    nodes = {n for side in sides(pack) for c in side.constraints for n in c[2:] if type(n) is int}
    if nodes - known:
        raise PackedError("label-outside-tree", "a node is in no tree")
    return pack


@mutant(program.understood, "R2.2", REFUSES)
def empty_id_refused(right, pack):
    if not pack.id:
        raise PackedError("bad-id", "the id is empty")
    return pack


@mutant(program.understood, "R8.1", REFUSES)
def limit_of_contexts_off_by_one(right, pack):
    if len(members(pack.source) | members(pack.target)) >= 8192:
        raise PackedError("limit-exceeded", "too many contexts")
    return pack


@mutant(program.understood, "R8.1", CRASHES)
def tree_walked_by_recursion(right, pack):
    below = {parent: (*free, *must) for parent, free, must in pack.source.deps}

    def walk(context):
        for dependent in below.get(context, ()):
            walk(dependent)

    for top in below.keys() - {context for found in below.values() for context in found}:
        walk(top)
    return pack


@mutant(program.read, "R8.2", ACCEPTS)
def input_past_a_limit_cut_off(right, path):
    return _failing_on("limit-exceeded", right(path), lambda: None)


@mutant(program.read, "R2.1", CRASHES)
def crashes_on_an_empty_source(right, path):
    return _failing_on("empty-source", right(path), [].pop)


@mutant(program.read, "R2.1", HANGS)
def hangs_on_a_cycle(right, path):
    return _failing_on("cycle", right(path), lambda: time.sleep(600))


@mutant(program.refuse, "R2.1", MISNAMES)
def forest_called_a_cycle(right, error):
    return right(str(error).replace("[multiple-tops]", "[cycle]"))


@mutant(program.refuse, "R2.1", ACCEPTS)
def refusal_exits_with_0(right, error):
    right(error)
    return 0


@mutant(program.refuse, "R2.1", CRASHES)
def refusal_exits_with_2(right, error):
    right(error)
    return 2
