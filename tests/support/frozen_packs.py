"""The packs that tests/frozen/v1 holds. Like those files, they never change."""

from packedfmt import Dep, Pack, Side

OPTIONS = {"made-by": "packedfmt 0.1.0", "empty": "", "größe": 'a "quoted"\nvalue 🐈'}

_LAST = 2**32 - 1
_ATOMS = [
    *["", " ", "it's", "back\\slash", "Upper", "_under", "007", "-", "[]", "a.b", "% no comment"],
    *["\0", "tab\there", "two\r\nlines", "\x7f\x85", "\u2028\u2029", "\ufeff"],
    *["caf\xe9", "cafe\u0301", "猫", "قطة", "🐈"],
]


def _words(deps, language):
    """A side with a word at each context, and an edge to each dependent."""
    edges = [(dep.parent, child) for dep in deps for child in (*dep.optional, *dep.obligatory)]
    contexts = sorted({context for edge in edges for context in edge})
    return Side(
        deps,
        [(c, "pred", c, f"{language}{c}") for c in contexts]
        + [(parent, "arg", parent, child) for parent, child in edges],
    )


FIRST_SEGMENT = [
    Pack(
        "plain",
        _words([Dep(0, [1, 2]), Dep(2, [], [3])], "de"),
        _words([Dep(0, [1, 2]), Dep(2, [4])], "en"),
    ),
    Pack(
        "awkward 'atoms' \\ 猫",
        Side([Dep(0, [1])], [(n % 2, "pred", n % 2, atom) for n, atom in enumerate(_ATOMS)]),
        Side([Dep(0, [1])], [(n % 2, atom, 0, 1) for n, atom in enumerate(_ATOMS)]),
    ),
    Pack(
        "tangled",
        _words([Dep(0, [1, 2]), Dep(1, [3]), Dep(2, [4], [5])], "de"),
        _words([Dep(0, [3, 4]), Dep(3, [2]), Dep(4, [1, 6])], "en"),
    ),
    Pack("no rules", _words([Dep(0, [], [1])], "de"), _words([Dep(1, [], [0])], "en")),
]

SECOND_SEGMENT = [
    Pack(
        "listed roots",
        _words([Dep(0, [1]), Dep(1, [2]), Dep(2, [3])], "de"),
        _words([Dep(0, [1]), Dep(1, [2]), Dep(2, [3])], "en"),
        roots=[0, 2],
    ),
    Pack("monolingual", _words([Dep(5, [2], [9]), Dep(9, [7])], "ga")),
    Pack(
        "far contexts",
        Side(
            [Dep(_LAST, [0, 70_000])],
            [(0, "mod", _LAST, 0), (70_000, "ref", 70_000, 300), (_LAST, "case", 300, "dat")],
        ),
        Side([Dep(_LAST, [70_000])], [(_LAST, "ref", _LAST, 300), (_LAST, "ref", _LAST, _LAST)]),
    ),
    Pack("", Side([Dep(0)]), Side([Dep(0)])),
    Pack("plain", _words([Dep(0, [1])], "fr"), _words([Dep(0, [], [1])], "en")),
]

PACKS = FIRST_SEGMENT + SECOND_SEGMENT
