"""A whole rewriting system: the rules, what comes before and after them, and the strategy."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from packedfmt._base.errors import PackedError
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, declared_packs
from packedfmt.structures.reading_options import recorded_options

from .ranking import ranked_rules
from .rules import OPEN, WAITING, GrewRule, MergedValues
from .spelling import check_relation, quoted

_START = f"""\
% Transfer rules, written by packedfmt. To apply them:
%   grew transform -config ud -text_from_tokens -grs THIS.grs -i SOURCE.conllu -o TARGET.conllu
%
% A source word is waiting, or open once a rule may start at it. Target words have no state.

strat main {{ Seq (Onf (basic), Onf (prepare), Onf (drop), Onf (start), Onf (transfer)) }}

% Only the basic tree is translated.
package basic {{
  rule enhanced_edge {{ pattern {{ e: H -[enhanced=yes]-> W }} commands {{ del_edge e }} }}
  rule empty_node {{
    pattern {{ W [wordform="__EMPTY__", textform="_"] }}
    commands {{ del_node W }}
  }}
}}

package prepare {{
  rule word {{ pattern {{ H -> W; W [!_state] }} commands {{ W.{WAITING}; W._rank="i" }} }}
  rule no_lemma {{ pattern {{ W [_state, !lemma] }} commands {{ W.lemma=W.form }} }}
  rule no_upos {{ pattern {{ W [_state, !upos] }} commands {{ W.upos="X" }} }}
"""

_PUNCTUATION = f"""\
  rule punctuation {{
    pattern {{ H [_state]; H -[RELATIONS]-> W; W [{WAITING}] }}
    without {{ W -> Z }}
    commands {{ W._state="dropped" }}
  }}
"""

_BEFORE_RULES = f"""\
}}

package drop {{
  rule punctuation {{ pattern {{ W [_state="dropped"] }} commands {{ del_node W }} }}
}}

package start {{
  % A word's rank is its place among its head's dependents with the same relation: i, ii, iii.
  rule rank {{
    pattern {{ e: H -> V; f: H -> W; e.label = f.label; V << W; V._rank = W._rank }}
    commands {{ W._rank = W._rank + "i" }}
  }}
  rule top {{ pattern {{ H [!_state]; H -> W; W [{WAITING}] }} commands {{ W.{OPEN} }} }}
}}
"""

_AFTER_RULES = f"""
% No rule fits. One may fit the rest if a dependent keeps its relation and is translated apart.
rule detach {{
  pattern {{ S [{OPEN}]; S -> W; W [{WAITING}] }}
  commands {{ unorder W; insert W :> S; W.{OPEN} }}
}}

% No rule fits the word alone either.
rule copy {{
  pattern {{ S [{OPEN}] }}
  commands {{
    add_node T :> S; T.form=S.lemma; T.lemma=S.lemma; T.upos=S.upos;
    shift S ==> T; del_node S;
  }}
}}

% The first rule that fits is applied.
"""

# A package has no order, so `Alt` names each rule. Grew finds a name by going through its package.
_RULES_OF_PACKAGE = 100


def system_text(header: Header, packs: Iterable[Pack], max_size: int | None) -> Iterator[str]:
    if "rewrite" in header.features:
        cause = "the format grew holds rules for dependency trees, not the feature 'rewrite'"
        raise PackedError("unsupported-feature", cause)
    options = recorded_options(header.options)
    punctuation = _punctuation(options.punctuation)
    merged = MergedValues(options.merge_values)
    rules = ranked_rules(declared_packs(header, packs), max_size, merged)
    yield _START + punctuation + _BEFORE_RULES
    packages: list[str] = []
    for start in range(0, len(rules), _RULES_OF_PACKAGE):
        packages.append(f"rules{len(packages) + 1}")
        yield _package(packages[-1], rules[start : start + _RULES_OF_PACKAGE], start + 1)
    choices = [*(f"{name}.first" for name in packages), "detach", "copy"]
    yield f"{_AFTER_RULES}strat transfer {{ Alt ({', '.join(choices)}) }}\n"


def _package(name: str, rules: Iterable[GrewRule], first: int) -> str:
    named = {f"r{number}": rule for number, rule in enumerate(rules, first)}
    text = "".join(
        f"  rule {r} {{\n{rule.pattern}{rule.commands}  }}\n" for r, rule in named.items()
    )
    return f"\npackage {name} {{\n{text}  strat first {{ Alt ({', '.join(named)}) }}\n}}\n"


def _punctuation(relations: Collection[str]) -> str:
    for relation in relations:
        check_relation(relation)
    labels = "|".join(map(quoted, sorted(relations)))
    return _PUNCTUATION.replace("RELATIONS", labels) if relations else ""
