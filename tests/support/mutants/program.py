"""A right program for SPEC.md section 14, on the public library, cut into pieces to swap."""

import argparse
import re
import sys
from itertools import count as naturals
from pathlib import Path

import packedfmt

from . import frames


def main(arguments):
    args, out = _PARSER.parse_args(arguments), sys.stdout.buffer
    try:
        packs = (understood(pack) for pack in read(args.rules))
        if args.command == "convert":
            with packedfmt.open(args.rules) as given:
                header = given.header
            if header.features:
                write_with_header(args.output, packs, header)
            else:
                write(args.output, packs)
        elif args.command == "unpack":
            if args.limit == 0:
                next(packs, None)  # The header is still checked.
            for text in limited(unpack(packs, args.max_size, args.skip), args.limit):
                out.write(encoded(text))
        elif args.each:
            for pack_id, number in counts(packs, args.max_size):
                out.write(encoded(f"{pack_id}\t{number}\n"))
        else:
            out.write(encoded(f"{total(n for _, n in counts(packs, args.max_size))}\n"))
    except packedfmt.PackedError as error:
        return refuse(error)
    return 0


def refuse(error):
    print(error, file=sys.stderr)
    return 1


def number(digits):
    return int(digits)


def read(path):
    if path.is_file() and (data := path.read_bytes()).startswith(frames.MAGIC):
        yield from frames.read(data)
    else:
        with packedfmt.open(path) as rules:
            yield from rules


def write(path, packs):
    packedfmt.write(path, packs)


def write_with_header(path, packs, header):
    packedfmt.write(path, packs, header=header)


def understood(pack):
    """The pack as the program takes it."""
    return pack


def counts(packs, max_size):
    return ((pack.id, count(pack, max_size)) for pack in packs)


def count(pack, max_size):
    return pack.count(max_size)


def total(numbers):
    return sum(numbers)


def unpack(packs, max_size, skip):
    for pack in packs:
        if skip and skip >= (size := count(pack, max_size)):
            skip -= size
        else:
            yield from lines(pack, max_size, skip)
            skip = 0


def limited(texts, limit):
    steps = naturals() if limit is None else range(limit)
    return (text for _, text in zip(steps, texts, strict=False))


def lines(pack, max_size, skip):
    return (line(pack, rule.root, rule.selection) for rule in rules(pack, max_size, skip))


def rules(pack, max_size, skip):
    if not skip:
        return pack.rules(max_size)
    return (pack.rule(k, max_size) for k in range(skip, pack.count(max_size)))


def line(pack, root, selection):
    sides = [kept(side.constraints, selection) for side in (pack.source, pack.target)]
    lists = list(map(triples, sides, side_names(sides, root, selection)))
    groups = kept_groups(pack.properties, selection)
    terms = group_terms(groups, [*sides[0], *sides[1]], root, selection) if groups else []
    if terms := terms + settings(pack.properties):
        lists.append(f"[{','.join(terms)}]")
    return f"rule({','.join(lists)}).\n"


def kept_groups(properties, selection):
    groups = [("context", properties.context), *(("filter", f) for f in properties.filters)]
    return [(role, left) for role, group in groups if (left := kept(group, selection))]


def group_terms(groups, earlier, root, selection):
    nodes = appearing([*earlier, *(c for _, group in groups for c in group)])
    names = node_names(nodes, root, selection)
    return [f"{role}({triples(group, names)})" for role, group in groups]


def settings(properties):
    terms = ["optional"] if properties.optional else []
    terms += [] if properties.weight is None else [f"weight({string(properties.weight)})"]
    return terms + [f"flag({string(name)},{string(value)})" for name, value in properties.flags]


def triples(constraints, names):
    return f"[{','.join(triple(constraint, names) for constraint in constraints)}]"


def kept(constraints, selection):
    return [constraint for constraint in constraints if selects(selection, constraint.label)]


def selects(selection, label):
    return label in selection if isinstance(label, int) else any(c in selection for c in label)


def side_names(sides, root, selection):
    """The names of the source's nodes, and of the target's."""
    return [node_names(appearing([*sides[0], *sides[1]]), root, selection)] * 2


def appearing(constraints):
    nodes = (node for c in constraints for node in (c.subject, c.value) if isinstance(node, int))
    return list(dict.fromkeys(nodes))


def node_names(nodes, root, selection):
    selected = [root, *(node for node in nodes if node in selection and node != root)]
    names = {node: f"n({i})" for i, node in enumerate(selected)}
    return names | {node: f"X{i}" for i, node in enumerate(n for n in nodes if n not in selection)}


def triple(constraint, names):
    _, relation, subject, value = constraint
    value = names[value] if isinstance(value, int) else constant(value)
    return f"{string(relation)}({names[subject]},{value})"


def constant(value):
    if isinstance(value, packedfmt.Type):
        return f"type({string(value.name)})"
    return string(value) if isinstance(value, str) else f"pattern({string(value.text)})"


def string(text):
    return text if is_bare(text) else f"'{''.join(map(escaped, text))}'"


def is_bare(text):
    return re.fullmatch("[a-z][A-Za-z0-9_]*", text)


def escaped(char):
    if char < " " or "\x7f" <= char <= "\x9f" or char in "\u2028\u2029":
        return f"\\x{ord(char):x}\\"
    return f"\\{char}" if char in "\\'" else char


def encoded(text):
    return text.encode()


_PARSER = argparse.ArgumentParser(prog="mutant")
_PARSER.add_argument("command", choices=("unpack", "count", "convert"))
_PARSER.add_argument("rules", type=Path)
_PARSER.add_argument("-o", dest="output", type=Path)
_PARSER.add_argument("--each", action="store_true")
for _option, _default in (("--max-size", None), ("--skip", 0), ("--limit", None)):
    # Looked up at each call, so that `number` can be swapped.
    _PARSER.add_argument(_option, type=lambda digits: number(digits), default=_default)
