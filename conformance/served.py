"""The checks of the calls that read a server's own rule set, however large that is.

The right answers are worked out from its first packs, by the reference unpacker.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, islice, zip_longest
from typing import TYPE_CHECKING, Any

from packedfmt._base.limits import ALWAYS_COUNTED_CONTEXTS
from packedfmt.core.model import Pack
from packedfmt.core.model.pack import unpacking
from packedfmt.core.model.parallel import shared_tree
from packedfmt.core.service.claims import claim
from packedfmt.v1 import service_pb2 as pb

from .difference import first_difference
from .verdicts import Check, Failure, FailureKind, Inapplicable
from .writers import compare_packs

if TYPE_CHECKING:
    from .remote import Remote

    _Test = Callable[[Remote], None]

LEVEL = "server-set"
CHECKS: list[Check[Remote]] = []

_SECTIONS = {"R13.1": "13.1", "R13.2": "13.1", "R13.3": "13.2", "R13.4": "13.3"}
_SECTIONS |= dict.fromkeys(("R13.5", "R13.6", "R13.7"), "13.4")
_LINES, _CLAIMS = 200, 24
_NOT_NUMBERS = ("-1", "+1", "1.0", "1e3", " 1", "1_0", "0x1", "１", "x")


def _check(about: str, *requirements: str) -> Callable[[_Test], _Test]:
    def register(test: _Test) -> _Test:
        name = f"{LEVEL}/{test.__name__.strip('_').replace('_', '-')}"
        CHECKS.append(Check(name, about, LEVEL, _SECTIONS[requirements[0]], requirements, test))
        return test

    return register


def _same(what: str, expected: object, found: object) -> None:
    if expected != found:
        raise Failure(
            FailureKind.WRONG_OUTPUT, what, f"  expected  {expected}", f"  found     {found}"
        )


def _same_packs(what: str, start: int, expected: Sequence[Pack], found: Sequence[Pack]) -> None:
    try:
        for position, (one, other) in enumerate(zip_longest(expected, found), start):
            compare_packs(position, one, other)
    except Failure as failure:
        raise Failure(failure.fault, what, *failure.details) from None


def _some(remote: Remote) -> list[Pack]:
    if not remote.sample:
        raise Inapplicable("the server has no pack to test this with")
    return remote.sample


def _counts(packs: Sequence[Pack], max_size: int | None) -> Iterator[int]:
    """The counts of the packs before the first that a server need not be able to count."""
    for pack in packs:
        conditions = unpacking(pack, max_size).conditions
        if len(conditions.contexts) > ALWAYS_COUNTED_CONTEXTS and shared_tree(conditions) is None:
            return
        yield pack.count(max_size)


@_check("Describe gives the version, and one fingerprint every time.", "R13.1", "R13.2")
def _describe(remote: Remote) -> None:
    (again,) = remote.responses("Describe", pb.DescribeRequest())
    _same("the version", 1, again.header.version)
    _same("whether there is a fingerprint", True, bool(again.fingerprint))
    _same("the fingerprint", remote.described.fingerprint, again.fingerprint)
    _same("the number of packs", remote.described.pack_count, again.pack_count)


@_check("Describe declares the features that the packs use.", "R13.1")
def _declared_features(remote: Remote) -> None:
    used = {feature for pack in remote.sample for feature in pack.features}
    lacking = sorted(used - {*remote.described.header.features})
    _same("the features that are used but not declared", [], lacking)


@_check("StreamPacks gives the packs from start up to stop.", "R13.1")
def _pack_ranges(remote: Remote) -> None:
    packs = _some(remote)[:20]
    n = len(packs)
    for start, stop in {(0, 0), (0, 1), (1, n), (n // 2, n // 2), (n // 3, n - 1), (n - 1, n)}:
        found = remote.packs("StreamPacks", pb.StreamPacksRequest(start=start, stop=stop))
        _same_packs(f"StreamPacks from {start} to {stop}", start, packs[start:stop], found)


@_check("A range of packs that reaches past the end stops there.", "R13.1")
def _packs_past_the_end(remote: Remote) -> None:
    total = remote.described.pack_count
    start = max(total - 2, 0)
    last = [
        pack
        for position in range(start, total)
        for pack in remote.packs("GetPack", pb.GetPackRequest(position=position))
    ]
    ranges = (start, None), (start, 2**64 - 1), (total, None), (total + 5, total + 9)
    for first, stop in (*ranges, (2**63, 2**63 + 1)):
        found = remote.packs("StreamPacks", pb.StreamPacksRequest(start=first, stop=stop))
        what = f"StreamPacks from {first} to {stop or 'the end'}"
        _same_packs(what, first, last[first - start :], found)


@_check("StreamPacks sends blocks only if they are both offered and accepted.", "R13.5")
def _blocks_by_agreement(remote: Remote) -> None:
    for accept in {False, not remote.described.offers_blocks}:
        request = pb.StreamPacksRequest(stop=1, accept_blocks=accept)
        found = any(r.HasField("compressed") for r in remote.responses("StreamPacks", request))
        _same(f"whether blocks are sent when accept_blocks is {accept}", False, found)
        _same_packs("StreamPacks", 0, _some(remote)[:1], remote.packs("StreamPacks", request))


@_check("A server that offers blocks sends those that hold the range, and no other.", "R13.6")
def _block_ranges(remote: Remote) -> None:
    packs, total = _some(remote), remote.described.pack_count
    n = len(packs)
    if not remote.described.offers_blocks:
        return
    for start, stop in {(0, 0), (0, 1), (0, n), (n // 2, n // 2), (n - 1, n), (total, total + 9)}:
        what, due = f"StreamPacks in blocks from {start} to {stop}", range(total)[start:stop]
        found = remote.packs_in_blocks(start, stop)
        _same(f"{what}: whether each has a pack of the range", True, all(found))
        positions = [position for block in found for position in block]
        _same(f"{what}: the positions", list(due), positions)
        _same_packs(what, start, packs[start:stop], [p for block in found for p in block.values()])


@_check("A server that offers blocks says from which pack to read to get to a rule.", "R13.7")
def _locate_rule(remote: Remote) -> None:
    for max_size in (None, 2) if remote.described.offers_blocks else ():
        before = [0, *accumulate(_counts(_some(remote), max_size))]
        for skip in {0, before[-1] // 2, max(before[-1] - 1, 0)} if before[-1] else ():
            request = pb.LocateRuleRequest(max_size=str(max_size or ""), skip=str(skip))
            (found,) = remote.responses("LocateRule", request)
            what = f"LocateRule with max_size {max_size or 'empty'}, skip {skip}"
            is_early = found.position < len(before) and before[found.position] <= skip
            _same(f"{what}: whether the position is at or before the rule", True, is_early)
            _same(f"{what}: the rules before it", str(before[found.position]), found.rules_before)


@_check("GetPack gives the pack at a position, or the first with an id.", "R13.1")
def _get_pack(remote: Remote) -> None:
    packs = _some(remote)
    ids = [pack.id for pack in packs]
    repeated = [position for position, name in enumerate(ids) if ids.index(name) < position]
    for position in {0, len(packs) // 2, len(packs) - 1, *repeated[:2]}:
        for request, due in (
            (pb.GetPackRequest(position=position), position),
            (pb.GetPackRequest(id=ids[position]), ids.index(ids[position])),
        ):
            what = f"GetPack by the {request.WhichOneof('key')} of pack {position}"
            _same_packs(what, due, [packs[due]], remote.packs("GetPack", request))
            _same(f"{what}: its position", due, remote.responses("GetPack", request)[0].position)


@_check("CountRules and Describe give the count, up to any maximum size.", "R13.1")
def _count_rules(remote: Remote) -> None:
    for max_size in (None, 1, 2, 3, 2**64 + 1):
        counts = list(_counts(remote.sample, max_size))
        whole = remote.sample_is_whole and len(counts) == len(remote.sample)
        request = pb.CountRulesRequest(max_size=str(max_size or ""))
        if not whole and remote.answer("CountRules", request).error == "too-tangled":
            continue
        (response,) = remote.responses("CountRules", request, costly=not whole)
        what, count = f"the count up to the size {max_size or 'of any rule'}", response.count
        if whole or not (count.isascii() and count.isdigit() and int(count) >= sum(counts)):
            _same(what, f"{'' if whole else 'at least '}{sum(counts)}", count)
        if max_size is None and (whole or remote.described.rule_count):
            _same("the count that Describe gives", count, remote.described.rule_count)


def _lines_after(packs: Sequence[Pack], max_size: int | None, skip: int) -> Iterator[str]:
    for pack in packs:
        if not skip:
            yield from map(str, pack.rules(max_size))
            continue
        count = pack.count(max_size)
        yield from (str(pack.rule(k, max_size)) for k in range(min(skip, count), count))
        skip = max(skip - count, 0)


def _compare_lines(remote: Remote, max_size: int | None, skip: int, limit: int) -> None:
    lines = list(islice(_lines_after(remote.sample, max_size, skip), limit))
    limit = limit if remote.sample_is_whole else len(lines)
    wanted = pb.RuleRange(max_size=str(max_size or ""), skip=str(skip or ""), limit=str(limit))
    responses = remote.responses("StreamRules", pb.StreamRulesRequest(range=wanted))
    expected = "".join(f"{line}\n" for line in lines).encode()
    if (found := b"".join(response.lines for response in responses)) != expected:
        what = f"StreamRules with max_size {max_size or 'empty'}, skip {skip}, limit {limit}"
        raise Failure(FailureKind.WRONG_OUTPUT, what, *first_difference(expected, found))


@_check("StreamRules gives the first rules, up to any maximum size.", "R13.1")
def _first_rules(remote: Remote) -> None:
    for max_size, limit in (None, 0), (None, 1), (None, _LINES), (1, _LINES), (2, _LINES):
        _compare_lines(remote, max_size, 0, limit)


@_check("A number may start with zeros, and is decimal all the same.", "R13.1")
def _leading_zeros(remote: Remote) -> None:
    def lines(limit: str) -> int:
        request = pb.StreamRulesRequest(range=pb.RuleRange(limit=limit))
        return sum(r.lines.count(b"\n") for r in remote.responses("StreamRules", request))

    _same("the number of lines with a limit of 010", lines("10"), lines("010"))


@_check("StreamRules skips into packs and across them, counting only the rules kept.", "R13.1")
def _skips(remote: Remote) -> None:
    for max_size in (None, 2):
        ends = list(accumulate(_counts(_some(remote)[:50], max_size)))
        for end in {*ends[:2], *ends[-1:]} - {0}:
            for skip in end // 2, end - 1:
                _compare_lines(remote, max_size, skip, 5)


@_check("A range of rules that reaches past the end stops there.", "R13.1")
def _rules_past_the_end(remote: Remote) -> None:
    count = remote.described.rule_count
    if not (count.isascii() and count.isdigit()):
        raise Inapplicable("Describe gives no count")
    total = int(count)
    near = (max(total - 2, 0), ""), (max(total - 1, 0), "9"), (max(total - 2, 0), str(2**64 + 1))
    for skip, limit in (*near, (total + 2**64, ""), (2**64 * (total + 1), "1")):
        request = pb.StreamRulesRequest(range=pb.RuleRange(skip=str(skip), limit=limit))
        responses = remote.responses("StreamRules", request, costly=not remote.sample_is_whole)
        found = sum(response.lines.count(b"\n") for response in responses)
        _same(f"the number of lines after a skip of {skip}", max(total - skip, 0), found)


@_check("Each call takes the server's own fingerprint, and refuses another.", "R13.2", "R13.3")
def _fingerprints(remote: Remote) -> None:
    own = remote.described.fingerprint
    calls: list[tuple[str, Any]] = [
        ("StreamPacks", pb.StreamPacksRequest(stop=1)),
        ("GetPack", pb.GetPackRequest(position=0)),
        ("CountRules", pb.CountRulesRequest(max_size="1")),
        ("StreamRules", pb.StreamRulesRequest(range=pb.RuleRange(limit="1"))),
        ("Verify", pb.VerifyRequest()),
        *[("LocateRule", pb.LocateRuleRequest())] * remote.described.offers_blocks,
    ]
    for method, request in calls:
        request.fingerprint = f"{own}0"
        remote.refuses("set-changed", method, request)
        request.fingerprint = own
        if remote.answer(method, request).error == "set-changed":
            raise Failure(
                FailureKind.REFUSED, f"{method} refuses the fingerprint that Describe gave"
            )


@_check("GetPack refuses a key that no pack has, and a request without a key.", "R13.3")
def _missing_packs(remote: Remote) -> None:
    for position in remote.described.pack_count, 2**63, 2**64 - 1:
        remote.refuses("no-such-pack", "GetPack", pb.GetPackRequest(position=position))
    remote.refuses("no-such-pack", "GetPack", pb.GetPackRequest(id="no id holds a\ttab"))
    remote.refuses("bad-request", "GetPack", pb.GetPackRequest())


@_check("GetPack takes an id as it is: not trimmed, case-folded or completed.", "R13.3")
def _similar_ids(remote: Remote) -> None:
    ids = [pack.id for pack in _some(remote)]
    name = max(ids[:20], key=len)[:1000]
    for other in {"", name[:-1], f"{name} ", name.swapcase()} - {*ids}:
        request = pb.GetPackRequest(id=other)
        if remote.sample_is_whole or remote.answer("GetPack", request).error:
            remote.refuses("no-such-pack", "GetPack", request)
        else:
            _same("the id", [other], [pack.id for pack in remote.packs("GetPack", request)])


@_check("A number that is not decimal digits is refused, as is a maximum size of 0.", "R13.3")
def _bad_numbers(remote: Remote) -> None:
    ranges = [pb.RuleRange(max_size="0", limit="1")]
    for text in _NOT_NUMBERS:
        ranges += [pb.RuleRange(max_size=text, limit="1"), pb.RuleRange(skip=text, limit="1")]
        ranges.append(pb.RuleRange(limit=text))
    for wanted in ranges:
        remote.refuses("bad-request", "StreamRules", pb.StreamRulesRequest(range=wanted))
        remote.refuses("bad-request", "Unpack", pb.UnpackRequest(range=wanted))
    for text in ("0", *_NOT_NUMBERS):
        remote.refuses("bad-request", "CountRules", pb.CountRulesRequest(max_size=text))
        remote.refuses("bad-request", "Verify", pb.VerifyRequest(max_size=text))
    for text in _NOT_NUMBERS if remote.described.offers_blocks else ():
        remote.refuses("bad-request", "LocateRule", pb.LocateRuleRequest(max_size=text))
        remote.refuses("bad-request", "LocateRule", pb.LocateRuleRequest(skip=text))


@_check("A later request may not set what only the first may.", "R13.3")
def _later_requests(remote: Remote) -> None:
    header, wanted = remote.described.header, pb.RuleRange(limit="1")
    for later in pb.UnpackRequest(header=header), pb.UnpackRequest(range=wanted):
        remote.refuses("bad-request", "Unpack", pb.UnpackRequest(), later)
    remote.refuses("bad-request", "Verify", pb.VerifyRequest(), pb.VerifyRequest(max_size="1"))


def _claims(remote: Remote, max_size: int | None = None) -> list[pb.PackClaim]:
    return [claim(n, pack, max_size) for n, pack in enumerate(remote.sample[:_CLAIMS])]


def _verify(
    remote: Remote, claims: list[pb.PackClaim], agreed: int, size: int | None = None
) -> None:
    requests = [pb.VerifyRequest(max_size=str(size or ""), claims=claims[:1])]
    requests += [pb.VerifyRequest(claims=claims[n : n + 5]) for n in range(1, len(claims), 5)]
    (verdict,) = remote.responses("Verify", *requests)
    _same(f"the packs agreed, of {len(claims)} claims", agreed, verdict.agreed)
    differs = agreed < remote.described.pack_count
    _same("whether a difference is named", differs, verdict.HasField("difference"))
    if differs:
        found = verdict.difference
        _same("the position that is named", agreed, found.expected.position)
        for pack in remote.sample[agreed : agreed + 1]:
            right = claim(agreed, pack, size)
            _same("the id that is named", pack.id, found.id)
            _same("the right count", right.count, found.expected.count)
            _same("the right digest", right.digest.hex(), found.expected.digest.hex())


@_check("Verify agrees with right claims, and names the first that is missing.", "R13.4")
def _verify_right_claims(remote: Remote) -> None:
    for max_size in (None, 2):
        claims = _claims(remote, max_size)
        for n in {0, len(claims) // 2, len(claims)}:
            _verify(remote, claims[:n], n, max_size)


@_check("Verify names the first claim whose count or digest is wrong.", "R13.4")
def _verify_wrong_claims(remote: Remote) -> None:
    _some(remote)
    claims = _claims(remote)
    for position in {0, len(claims) - 1}:
        right = claims[position]
        for count, digest in (f"1{right.count}", right.digest), (right.count, bytes(32)):
            wrong = pb.PackClaim(position=position, count=count, digest=digest)
            _verify(remote, [*claims[:position], wrong, *claims[position + 1 :]], position)


@_check("Verify refuses claims that are out of order.", "R13.3")
def _verify_order(remote: Remote) -> None:
    if len(remote.sample) < 2:
        raise Inapplicable("the server has fewer than two packs")
    first, second = (claim(n, pack) for n, pack in enumerate(remote.sample[:2]))
    for claims in [second], [first, first]:
        remote.refuses("bad-request", "Verify", pb.VerifyRequest(claims=claims))


@_check("Verify refuses a claim past the last pack.", "R13.3")
def _verify_past_the_end(remote: Remote) -> None:
    # Every pack needs a right claim first, which is too much work in a large set.
    if (total := remote.described.pack_count) <= _CLAIMS:
        claims = [*_claims(remote), pb.PackClaim(position=total, count="0", digest=bytes(32))]
        remote.refuses("no-such-pack", "Verify", pb.VerifyRequest(claims=claims))
