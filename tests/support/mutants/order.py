"""Mistakes in which rules a pack has, and in their order (SPEC.md sections 3.1 and 3.2)."""

from itertools import groupby

from packedfmt import Dep, Side

from . import program
from .mutant import mutant
from .packs import changed, is_small, members, obligatory, ordered_by, shared, sides


def _sorted_by(right, pack, max_size, skip, key):
    if not is_small(pack):
        return right(pack, max_size, skip)
    return sorted(right(pack, max_size, 0), key=key)[skip:]


def _where(right, pack, max_size, skip, keep):
    return (rule for rule in right(pack, max_size, skip) if not is_small(pack) or keep(rule))


def _all_optional(side):
    return Side([Dep(p, (*optional, *must)) for p, optional, must in side.deps], side.constraints)


def _edges(side):
    return [(d, dep.parent) for dep in side.deps for d in (*dep.optional, *dep.obligatory)]


@mutant(program.understood, "R3.1")
def contexts_sorted_as_text(right, pack):
    return ordered_by(pack, str)


@mutant(program.understood, "R3.1")
def contexts_sorted_as_signed_32_bits(right, pack):
    return ordered_by(pack, lambda context: context ^ 2**31)


@mutant(program.understood, "R3.1")
def unshared_contexts_decided_last(right, pack):
    both = shared(*sides(pack))
    return ordered_by(pack, lambda context: context not in both)


@mutant(program.rules, "R3.1")
def top_is_the_first_root(right, pack, max_size, skip):
    dependents = dict(_edges(pack.source))
    return _sorted_by(right, pack, max_size, skip, lambda rule: rule.root in dependents)


@mutant(program.rules, "R3.1")
def lowest_context_varies_fastest(right, pack, max_size, skip):
    def mask(rule):
        return rule.root, sorted(rule.selection, reverse=True)

    return _sorted_by(right, pack, max_size, skip, mask)


@mutant(program.rules, "R3.1")
def selections_compared_as_lists(right, pack, max_size, skip):
    return _sorted_by(right, pack, max_size, skip, lambda r: (r.root, sorted(r.selection)))


@mutant(program.rules, "R3.1")
def smaller_rules_first(right, pack, max_size, skip):
    return _sorted_by(right, pack, max_size, skip, lambda rule: (rule.root, rule.size))


@mutant(program.rules, "R3.1")
def obligatory_dependents_are_no_roots(right, pack, max_size, skip):
    bound = obligatory(pack.source) | obligatory(pack.target)
    return _where(right, pack, max_size, skip, lambda rule: rule.root not in bound)


@mutant(program.rules, "R3.1")
def unshared_optional_contexts_never_selected(right, pack, max_size, skip):
    allowed = shared(*sides(pack)) | obligatory(pack.source) | obligatory(pack.target)
    return _where(right, pack, max_size, skip, lambda rule: rule.selection <= allowed)


@mutant(program.rules, "R3.1")
def root_without_rules_ends_the_pack(right, pack, max_size, skip):
    if skip or max_size:
        yield from right(pack, max_size, skip)
        return
    roots = pack.roots or sorted(shared(*sides(pack)))
    found = groupby(right(pack, None, 0), lambda rule: rule.root)
    for expected, (root, rules) in zip(roots, found, strict=False):
        if root != expected:
            return
        yield from rules


@mutant(program.understood, "R3.1")
def obligatory_edges_of_the_target_ignored(right, pack):
    target = pack.target
    unshared = members(target) - members(pack.source)
    return pack if obligatory(target) & unshared else changed(pack, target=_all_optional(target))


@mutant(program.understood, "R3.1")
def target_assumed_to_mirror_the_source(right, pack):
    if members(pack.source) != members(pack.target):
        return pack
    return changed(pack, target=Side(pack.source.deps, pack.target.constraints))


@mutant(program.understood, "R3.1")
def listed_roots_ignored(right, pack):
    return changed(pack, roots=())


@mutant(program.understood, "R3.1")
def no_shared_context_taken_for_monolingual(right, pack):
    return pack if shared(*sides(pack)) else changed(pack, target=Side())


@mutant(program.lines, "R3.1")
def equal_rules_merged(right, pack, max_size, skip):
    seen = set()
    for line in right(pack, max_size, skip):
        if line not in seen or not is_small(pack):
            seen.add(line)
            yield line


@mutant(program.lines, "R3.1 R4.1")
def empty_rules_dropped(right, pack, max_size, skip):
    lines = right(pack, max_size, skip)
    return (line for line in lines if line != "rule([],[]).\n" or not is_small(pack))


@mutant(program.read, "R3.1")
def packs_kept_in_a_map_by_id(right, path):
    return {pack.id: pack for pack in right(path)}.values()


@mutant(program.line, "R3.1")
def selection_is_a_64_bit_mask(right, pack, root, selection):
    contexts = sorted(members(pack.source) | members(pack.target))
    bits = {i % 64 for i, context in enumerate(contexts) if context in selection}
    return right(pack, root, {context for i, context in enumerate(contexts) if i % 64 in bits})
