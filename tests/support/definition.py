"""The definition of a pack's rules, tried on every subset. It shares no code with the unpacker."""

import itertools
import re


def _parents(side):
    parents = {dep.parent: None for dep in side.deps}
    for dep in side.deps:
        parents.update(dict.fromkeys([*dep.optional, *dep.obligatory], dep.parent))
    return parents


def _is_rule(side, parents, root, selection):
    members = selection & parents.keys()
    tops = [c for c in members if parents[c] not in members]
    whole = all(set(dep.obligatory) <= selection for dep in side.deps if dep.parent in members)
    return tops == [root] and whole


def _atom(text):
    if re.fullmatch("[a-z][A-Za-z0-9_]*", text):
        return text
    text = text.replace("\\", "\\\\").replace("'", "\\'")
    text = re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029]", lambda m: f"\\x{ord(m[0]):x}\\", text)
    return f"'{text}'"


def _line(pack, root, selection):
    sides = [[c for c in s.constraints if c.label in selection] for s in (pack.source, pack.target)]
    mentioned = [n for side in sides for c in side for n in c[2:] if isinstance(n, int)]
    order = list(dict.fromkeys([root, *mentioned]))
    names = {c: f"n({i})" for i, c in enumerate(c for c in order if c in selection)}
    names |= {c: f"X{i}" for i, c in enumerate(c for c in order if c not in selection)}
    texts = [
        ",".join(
            f"{_atom(c.relation)}({names[c.subject]},{names.get(c.value) or _atom(c.value)})"
            for c in side
        )
        for side in sides
    ]
    return "rule([{}],[{}]).".format(*texts)


def brute_force(pack):
    """(root, selection, size, line) for each rule, in order."""
    sides = [(side, _parents(side)) for side in (pack.source, pack.target) if side.deps]
    contexts = sorted({c for _, parents in sides for c in parents})
    shared = [c for c in contexts if all(c in parents for _, parents in sides)]
    obligatory = {c for side, _ in sides for dep in side.deps for c in dep.obligatory}
    found = []
    for root in sorted(pack.roots) or shared:
        for bits in itertools.product([False, True], repeat=len(contexts)):
            selection = set(itertools.compress(contexts, bits))
            if all(_is_rule(side, parents, root, selection) for side, parents in sides):
                size = 1 + len(selection - obligatory - {root})
                found.append((root, selection, size, _line(pack, root, selection)))
    return found
