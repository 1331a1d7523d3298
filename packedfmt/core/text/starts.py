"""Writing what comes before a text's packs or rules. `unpack` needs it, but not the parser."""

from collections.abc import Iterable

from packedfmt._base.errors import over_limit
from packedfmt.core.model import quote
from packedfmt.core.model.header import Header, check_declarations

from . import MARK, PREAMBLE

# Prolog warns where facts of `rule/2` and `rule/3` take turns.
_MIXED_ARITIES = b":- style_check(-discontiguous).\n"
# A text is recognised by its first fact, which must be within its first 64 MiB.
_MAX_OPTION_CHARS = 2**23


def packed_start(header: Header) -> bytes:
    """All of a packed text that comes before its packs."""
    check_declarations(header)
    options = "".join(
        f"{MARK} option({quote(name)},{quote(value)}).\n"
        for name, value in sorted(header.options.items())
    )
    if len(options) > _MAX_OPTION_CHARS:
        raise over_limit("characters of options", len(options), _MAX_OPTION_CHARS)
    facts = [f"packedfmt({header.version},{_listed(header.features)})"] if header.features else []
    facts += [f"type({quote(name)},{_listed(parents)})" for name, parents in header.types]
    facts += [
        f"table({quote(name)},[{','.join(map(_listed, rows))}])" for name, rows in header.tables
    ]
    return PREAMBLE + (options + "".join(f"{fact}.\n" for fact in facts)).encode()


def enumerated_start(header: Header) -> bytes:
    """All of an enumerated text that comes before its rules."""
    check_declarations(header)
    # No other feature shows in a rule's line.
    if "rewrite" not in header.features:
        return PREAMBLE
    return packed_start(header._replace(features=("rewrite",), options={})) + _MIXED_ARITIES


def _listed(atoms: Iterable[str]) -> str:
    return f"[{','.join(map(quote, atoms))}]"
