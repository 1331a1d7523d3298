"""Ways to look at a pack and to change it, which several mistakes share."""

from packedfmt import Constraint, Dep, Pack, Side


def sides(pack):
    return pack.source, pack.target


def members(side):
    return {c for parent, optional, must in side.deps for c in (parent, *optional, *must)}


def shared(source, target):
    return members(source) & members(target) if target.deps else members(source)


def obligatory(side):
    return {context for dep in side.deps for context in dep.obligatory}


def is_small(pack):
    """Whether all its rules can be listed in a moment. Mistakes that list them spare the rest."""
    return len(members(pack.source) | members(pack.target)) <= 10


def changed(pack, **parts):
    fields = {"id": pack.id, "source": pack.source, "target": pack.target, "roots": pack.roots}
    return Pack(**fields | parts)


def with_constraints(pack, change):
    """The pack with `change` applied to each side's list of constraints."""
    source, target = (Side(side.deps, list(change(side.constraints))) for side in sides(pack))
    return changed(pack, source=source, target=target)


def with_strings(pack, change):
    def constraint(label, relation, subject, value):
        return label, change(relation), subject, change(value) if isinstance(value, str) else value

    return with_constraints(pack, lambda constraints: (constraint(*c) for c in constraints))


def ordered_by(pack, key):
    """The pack with the same rules, in the order that sorting its contexts by `key` gives."""
    nodes = {n for side in sides(pack) for c in side.constraints for n in c[2:] if type(n) is int}
    contexts = sorted(nodes | members(pack.source) | members(pack.target))
    new = {context: i for i, context in enumerate(sorted(contexts, key=key))}.get

    def side(deps, constraints):
        return Side(
            [Dep(new(parent), map(new, free), map(new, must)) for parent, free, must in deps],
            [Constraint(new(label), r, new(s), new(v, v)) for label, r, s, v in constraints],
        )

    return Pack(pack.id, side(*pack.source), side(*pack.target), map(new, pack.roots))
