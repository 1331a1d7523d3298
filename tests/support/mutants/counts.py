"""Mistakes in sizes, counts and skips (SPEC.md sections 3.3 and 3.4)."""

from itertools import islice

from packedfmt import PackedError, Side

from . import program
from .mutant import REFUSES, mutant
from .packs import changed, is_small, members, obligatory, shared, sides


def _sized_by(right, pack, max_size, skip, size):
    if max_size is None or not is_small(pack):
        return right(pack, max_size, skip)
    return [rule for rule in right(pack, None, 0) if size(rule) <= max_size][skip:]


def _size_without(free):
    return lambda rule: 1 + len(rule.selection - free - {rule.root})


@mutant(program.rules, "R3.2")
def size_counts_obligatory_contexts(right, pack, max_size, skip):
    return _sized_by(right, pack, max_size, skip, _size_without(set()))


@mutant(program.rules, "R3.2")
def size_counts_what_either_side_has_optional(right, pack, max_size, skip):
    optional = {c for side in sides(pack) for dep in side.deps for c in dep.optional}
    free = (obligatory(pack.source) | obligatory(pack.target)) - optional
    return _sized_by(right, pack, max_size, skip, _size_without(free))


@mutant(program.rules, "R3.2")
def size_counts_shared_contexts_only(right, pack, max_size, skip):
    source, target = sides(pack)
    unshared = (members(source) | members(target)) - shared(source, target)
    free = obligatory(source) | obligatory(target) | unshared
    return _sized_by(right, pack, max_size, skip, _size_without(free))


@mutant(program.rules, "R3.2")
def obligatory_root_has_no_size(right, pack, max_size, skip):
    free = obligatory(pack.source) | obligatory(pack.target)
    return _sized_by(right, pack, max_size, skip, lambda rule: len(rule.selection - free))


@mutant(program.rules, "R3.2")
def first_rule_of_a_root_always_fits(right, pack, max_size, skip):
    firsts = {}

    def size(rule):
        return 1 if firsts.setdefault(rule.root, rule) is rule else rule.size

    return _sized_by(right, pack, max_size, skip, size)


@mutant(program.rules, "R3.2")
def root_ends_at_its_first_large_rule(right, pack, max_size, skip):
    largest = {}

    def size(rule):
        largest[rule.root] = max(largest.get(rule.root, 0), rule.size)
        return largest[rule.root]

    return _sized_by(right, pack, max_size, skip, size)


@mutant(program.count, "R3.2 R3.3")
def count_ignores_max_size(right, pack, max_size):
    return right(pack, None)


@mutant(program.count, "R3.3")
def counts_are_doubles(right, pack, max_size):
    count = right(pack, max_size)
    return int(float(count)) if count < 2**64 else count


@mutant(program.count, "R3.3")
def counts_wrap_at_64_bits(right, pack, max_size):
    return right(pack, max_size) % 2**64


@mutant(program.count, "R3.3")
def counts_wrap_at_128_bits(right, pack, max_size):
    return right(pack, max_size) % 2**128


@mutant(program.total, "R3.3")
def sum_of_small_counts_wraps_at_64_bits(right, numbers):
    numbers = list(numbers)
    return right(numbers) % 2**64 if all(n < 2**64 for n in numbers) else right(numbers)


@mutant(program.count, "R3.3")
def tangled_pack_counted_by_its_source(right, pack, max_size):
    if members(pack.source) == members(pack.target) and max_size is None:
        pack = changed(pack, target=Side())
    return right(pack, max_size)


@mutant(program.counts, "R3.3")
def each_omits_packs_without_rules(right, packs, max_size):
    return ((pack_id, count) for pack_id, count in right(packs, max_size) if count)


@mutant(program.count, "R3.5", REFUSES)
def gives_up_on_wide_parallel_packs(right, pack, max_size):
    if len(members(pack.source)) > 24:
        raise PackedError("too-tangled", "the pack has more than 24 contexts")
    return right(pack, max_size)


@mutant(program.count, "R3.5", REFUSES)
def gives_up_at_24_tangled_contexts(right, pack, max_size):
    source, target = sides(pack)
    if target.deps and source.deps != target.deps and len(members(source) | members(target)) == 24:
        raise PackedError("too-tangled", "the pack has 24 contexts")
    return right(pack, max_size)


@mutant(program.rules, "R3.6", REFUSES)
def gives_up_on_listing_tangled_packs(right, pack, max_size, skip):
    source, target = sides(pack)
    if target.deps and source.deps != target.deps and len(members(source) | members(target)) > 24:
        raise PackedError("too-tangled", "the pack is counted before it is listed")
    return right(pack, max_size, skip)


@mutant(program.rules, "R3.4")
def skip_before_max_size(right, pack, max_size, skip):
    if max_size is None or not is_small(pack):
        return right(pack, max_size, skip)
    return (rule for rule in islice(right(pack, None, 0), skip, None) if rule.size <= max_size)


@mutant(program.unpack, "R3.4")
def skip_starts_again_in_each_pack(right, packs, max_size, skip):
    for pack in packs:
        yield from right([pack], max_size, skip)


@mutant(program.unpack, "R3.4", REFUSES)
def skip_past_the_end_is_an_error(right, packs, max_size, skip):
    packs = list(packs)
    if skip and skip > sum(pack.count(max_size) for pack in packs):
        raise PackedError("limit-exceeded", "there are not so many rules")
    return right(packs, max_size, skip)


@mutant(program.number, "R3.4")
def skip_parsed_as_a_double(right, digits):
    return int(float(digits)) if right(digits) < 2**64 else right(digits)


@mutant(program.number, "R3.4")
def skip_saturates_at_64_bits(right, digits):
    return min(right(digits), 2**64 - 1)


@mutant(program.limited, "R3.1 R3.4")
def limit_0_means_no_limit(right, texts, limit):
    return right(texts, 100 if limit == 0 else limit)
