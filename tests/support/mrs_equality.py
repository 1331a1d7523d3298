"""Whether two MRSs are equal up to the names of variables, decided apart from the engine."""

from delphin import variable

UNSPECIFIED = {"person", "number", "gender", "mood", "luk", "bool", "sforce", "tense", "prontype"}


def facts(mrs):
    """Each part of an MRS as what must be equal in its counterpart, and its variables."""

    def fact(label, names):
        sorts = [
            (variable.type(name), sorted(p for p in mrs.variables[name].items() if specified(p)))
            for name in names
        ]
        return repr((label, sorts)), names

    found = [fact(end, [name]) for end, name in (("top", mrs.top), ("index", mrs.index)) if name]
    for ep in mrs.rels:
        roles = sorted(set(ep.args) - {"CARG"})
        found.append(fact((ep.predicate, ep.carg, roles), [ep.label, *map(ep.args.get, roles)]))
    return found + [fact(kind, [high, low]) for high, kind, low in (*mrs.hcons, *mrs.icons)]


def specified(pair):
    return pair[1] not in UNSPECIFIED


def same(one, other):
    left, right = facts(one), facts(other)
    return sorted(f[0] for f in left) == sorted(f[0] for f in right) and pairs(left, right, set())


def pairs(left, right, renaming):
    if not left:
        return True
    for place, (label, names) in enumerate(right):
        if label == left[0][0]:
            wider = renaming | set(zip(left[0][1], names, strict=True))
            one_to_one = len(wider) == len(dict(wider)) == len({new for _, new in wider})
            if one_to_one and pairs(left[1:], right[:place] + right[place + 1 :], wider):
                return True
    return False


def same_sets(some, others):
    return all(any(same(a, b) for b in others) for a in some) and all(
        any(same(a, b) for a in some) for b in others
    )
