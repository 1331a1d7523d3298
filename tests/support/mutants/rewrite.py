"""Mistakes in the feature `rewrite` (spec/features.md section 15)."""

from functools import partial

from packedfmt import Pattern, Type

from . import frames, program
from .mutant import ACCEPTS, WRONG_PACKS, mutant
from .packs import changed

mistake = partial(mutant, feature="rewrite")


@mistake(frames.weight, "R15.1", ACCEPTS)
def empty_weight_taken_for_none(right, message):
    return message.weight or None


@mistake(frames.check_types, "R15.2", ACCEPTS)
def supertypes_declared_anywhere(right, types):
    right(sorted(types, key=lambda declared: bool(declared.parents)))


@mistake(frames.check_tables, "R15.2", ACCEPTS)
def tables_kept_in_a_map(right, tables):
    right({table.name: table for table in tables}.values())


@mistake(frames.check_declared, "R15.3", ACCEPTS)
def undeclared_feature_accepted(right, used, header):
    pass


@mistake(program.constant, "R15.4")
def patterns_printed_as_types(right, value):
    return right(Type(value.text) if isinstance(value, Pattern) else value)


@mistake(program.kept_groups, "R15.4")
def empty_filters_printed(right, properties, selection):
    context = right(properties._replace(filters=()), selection)
    return context + [("filter", program.kept(f, selection)) for f in properties.filters]


@mistake(program.kept_groups, "R15.4")
def context_ignores_labels(right, properties, selection):
    whole = [("context", properties.context)] if properties.context else []
    return whole + right(properties._replace(context=()), selection)


@mistake(program.group_terms, "R15.4")
def properties_numbered_afresh(right, groups, earlier, root, selection):
    return right(groups, [], root, selection)


@mistake(program.settings, "R15.4")
def weights_lose_their_spelling(right, properties):
    return right(properties._replace(weight=properties.weight and str(float(properties.weight))))


@mistake(program.settings, "R15.4")
def flags_kept_in_a_map(right, properties):
    return right(properties._replace(flags=dict(properties.flags).items()))


@mistake(frames.properties, "R15.6")
def filters_merged_into_one(right, message):
    found = right(message)
    return found._replace(filters=[[c for group in found.filters for c in group]])


@mistake(program.write_with_header, "R1.1", WRONG_PACKS, "stream")
def writer_drops_tables(right, path, packs, header):
    right(path, packs, header._replace(tables=()))


@mistake(program.write_with_header, "R1.1", WRONG_PACKS, "stream")
def writer_drops_properties(right, path, packs, header):
    right(path, map(changed, packs), header)
