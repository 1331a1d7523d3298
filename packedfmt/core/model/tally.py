"""Counts kept apart by size: item `n` of a tally counts the ways that add `n` to a rule's size."""

from __future__ import annotations

from itertools import zip_longest

from packedfmt._base.cancellation import check_cancelled

Tally = list[int]


def add(a: Tally, b: Tally) -> Tally:
    """One of the ways of `a`, or one of `b`."""
    return [x + y for x, y in zip_longest(a, b, fillvalue=0)]


def grow(tally: Tally, size: int, room: int) -> Tally:
    """The same ways, each larger by `size`, as far as they fit in `room`."""
    return ([0] * size + tally)[: room + 1]


def multiply(a: Tally, b: Tally, room: int) -> Tally:
    """One of the ways of `a` and one of `b`, as far as they fit in `room` together."""
    a, b = (a, b) if len(a) <= len(b) else (b, a)
    product = [0] * min(len(a) + len(b) - 1, room + 1)
    for i, x in enumerate(a[: room + 1]):
        check_cancelled()
        for j, y in enumerate(b[: room + 1 - i], i):
            product[j] += x * y
    return product


def divide(product: Tally, factor: Tally) -> Tally:
    """Undo `multiply`. The factor has a way of size 0, as leaving a free context out is one."""
    rest, quotient = list(product), []
    for i in range(len(rest)):
        check_cancelled()
        ways = rest[i] // factor[0]
        quotient.append(ways)
        if ways:
            for j, y in enumerate(factor[: len(rest) - i], i):
                rest[j] -= ways * y
    while len(quotient) > 1 and not quotient[-1]:
        quotient.pop()
    return quotient
