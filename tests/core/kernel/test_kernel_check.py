"""The kernel's test for a tree, against the definition, on every small set of links."""

from array import array
from itertools import product

from packedfmt.core.kernel.batch import ABSENT, TOP, Batch, Symbols


def is_tree(links):
    def top_above(context):
        for _ in links:
            context -= links[context] >> 1
        return links[context] == TOP

    members = [context for context, link in enumerate(links) if link != ABSENT]
    return links.count(TOP) == 1 and all(map(top_above, members))


def test_every_choice_of_links_among_four_contexts():
    choices = [range(2 * (context - 3), 2 * (context + 1)) for context in range(4)]
    trees = 0
    for links, side in product(product(*choices), (0, 1)):
        both = array("i", [TOP, TOP, *[ABSENT] * 6])
        both[side::2] = array("i", links)
        starts, numbers = array("i", [0, 0, 0, 4, 0, 0]), array("I", range(4))
        batch = Batch(["id"], Symbols(b""), starts, numbers, both, array("B", bytes(4)), array("i"))
        valid = is_tree(links) or (side == 1 and not any(links))
        assert (batch.measure()[0] is None) == valid, (links, side)
        trees += valid
    assert trees == 2 * (4 + 6 * 2 * 2 + 4 * 9 * 4 + 64 * 8) + 1
