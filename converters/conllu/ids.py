"""The comments by which a sentence is paired with its translation."""

import re

from packedfmt.structures.treebanks import Passage

# Before version 2, UD's comments had a space or a colon in place of the `=`.
_ID_COMMENT = re.compile(
    r"\n#[^\S\n]*(sent_id|parallel_id)[^\S\n]*+"
    r"(?:[=:][^\S\n]*+|(?<=\s)(?=[^\s=:]\S*+[^\S\n]*+$))(.*\S)",
    re.MULTILINE,
)


def identify(passage: Passage) -> dict[str, str]:
    """The sentence's first `sent_id` and `parallel_id`, if it has them, even if it is faulty."""
    return dict(_ID_COMMENT.findall("\n" + passage.text)[::-1])
