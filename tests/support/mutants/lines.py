"""Mistakes in canonical text (SPEC.md section 4)."""

import re
import unicodedata

from . import program
from .mutant import mutant
from .packs import with_strings


@mutant(program.side_names, "R4.1")
def nodes_renumbered_on_each_side(right, sides, root, selection):
    return [program.node_names(program.appearing(side), root, selection) for side in sides]


@mutant(program.side_names, "R4.1")
def variables_renumbered_on_each_side(right, sides, root, selection):
    source, target = right(sides, root, selection)
    variables = [node for node in program.appearing(sides[1]) if node not in selection]
    return source, target | program.node_names(variables, root, selection)


@mutant(program.appearing, "R4.1")
def nodes_numbered_by_context(right, constraints):
    return sorted(right(constraints))


@mutant(program.appearing, "R4.1")
def value_numbered_before_subject(right, constraints):
    return right([c._replace(subject=c.value, value=c.subject) for c in constraints])


@mutant(program.node_names, "R4.1")
def absent_root_gives_up_its_number(right, nodes, root, selection):
    first = next((node for node in nodes if node in selection), root)
    return right(nodes, root if root in nodes else first, selection)


@mutant(program.kept, "R4.1 R3.1")
def constraints_kept_by_subject(right, constraints, selection):
    return [constraint for constraint in constraints if constraint.subject in selection]


@mutant(program.kept, "R4.1")
def constraints_grouped_by_label(right, constraints, selection):
    return sorted(right(constraints, selection), key=lambda constraint: constraint.label)


@mutant(program.kept, "R4.1")
def repeated_constraints_merged(right, constraints, selection):
    return list(dict.fromkeys(right(constraints, selection)))


@mutant(program.triple, "R4.2")
def relations_never_quoted(right, constraint, names):
    arguments = right(constraint._replace(relation="r"), names).removeprefix("r")
    return constraint.relation + arguments


@mutant(program.is_bare, "R4.2")
def letters_beyond_ascii_left_bare(right, text):
    return re.fullmatch(r"[a-z]\w*", text)


@mutant(program.is_bare, "R4.2")
def pattern_ends_before_a_line_feed(right, text):
    return re.match("^[a-z][A-Za-z0-9_]*$", text)


@mutant(program.is_bare, "R4.2")
def numbers_left_bare(right, text):
    return right(text) or re.fullmatch("[0-9]+", text)


@mutant(program.is_bare, "R4.2")
def symbols_left_bare_as_by_writeq(right, text):
    return right(text) or re.fullmatch(r"[-+*/\\^<>=~:.?@#&$]+|\[\]|[!;]", text)


@mutant(program.is_bare, "R4.1 R4.2")
def operators_quoted(right, text):
    return right(text) and text not in ("is", "mod", "rem", "div", "xor", "dynamic")


@mutant(program.escaped, "R4.2")
def quote_doubled(right, char):
    return "''" if char == "'" else right(char)


@mutant(program.escaped, "R4.2")
def double_quote_escaped(right, char):
    return '\\"' if char == '"' else right(char)


@mutant(program.escaped, "R4.2")
def line_feed_escaped_by_name(right, char):
    return r"\n" if char == "\n" else right(char)


@mutant(program.escaped, "R4.2")
def hex_in_upper_case(right, char):
    return right(char).upper().replace("X", "x") if len(right(char)) > 2 else right(char)


@mutant(program.escaped, "R4.2")
def high_controls_not_escaped(right, char):
    return char if "\x80" <= char <= "\x9f" else right(char)


@mutant(program.escaped, "R4.2")
def line_separators_not_escaped(right, char):
    return char if char in "\u2028\u2029" else right(char)


@mutant(program.escaped, "R4.2")
def all_that_is_unprintable_escaped(right, char):
    return right(char) if char.isprintable() else f"\\x{ord(char):x}\\"


@mutant(program.understood, "R4.1 R4.2")
def strings_normalised(right, pack):
    return with_strings(pack, lambda text: unicodedata.normalize("NFC", text))


@mutant(program.understood, "R4.1 R4.2")
def byte_order_mark_stripped_from_strings(right, pack):
    return with_strings(pack, lambda text: text.removeprefix("\ufeff"))


@mutant(program.understood, "R4.1 R4.2")
def strings_end_at_nul(right, pack):
    return with_strings(pack, lambda text: text.partition("\0")[0])


@mutant(program.encoded, "R4.1 R4.2")
def surrogate_pairs_encoded_apart(right, text):
    def pair(found):
        high, low = divmod(ord(found[0]) - 0x10000, 0x400)
        return chr(0xD800 + high) + chr(0xDC00 + low)

    return re.sub("[^\0-\uffff]", pair, text).encode(errors="surrogatepass")
