"""Mistakes in serving (SPEC.md section 13). Each swaps a piece of the library's own server."""

import uuid
from functools import partial

import grpc
from packedfmt.conformance.verdicts import FailureKind

from packedfmt import PackedError
from packedfmt.core.service import calls, parcels
from packedfmt.core.service.servicer import Servicer
from packedfmt.core.service.snapshot import Snapshot
from packedfmt.v1 import service_pb2 as pb

from .mutant import ACCEPTS, MISNAMES, REFUSES, WRONG, WRONG_PACKS, mutant

WRONG_SERVERS = {}
server = partial(mutant, among=WRONG_SERVERS)
NUMBER = "packedfmt.core.service.requests.number"


def misreads(method, breaks, symptom=WRONG):
    """Register a function that changes each request, given its place in the call."""

    def register(change):
        async def changed(requests):
            place = 0
            async for request in requests:
                change(request, place)
                place += 1
                yield request

        def wrong(right, servicer, request):
            if hasattr(request, "__aiter__"):
                return right(servicer, changed(request))
            change(request, 0)
            return right(servicer, request)

        wrong.__name__ = change.__name__
        return server(method, breaks, symptom)(wrong)

    return register


def misreports(method, breaks, symptom=WRONG):
    """Register a function that changes the one response of a call."""

    def register(change):
        async def wrong(right, servicer, request):
            change(response := await right(servicer, request))
            return response

        wrong.__name__ = change.__name__
        return server(method, breaks, symptom)(wrong)

    return register


def _in_64_bits(digits):
    return str(int(digits) % 2**64) if digits.isascii() and digits.isdigit() else digits


@misreports(Servicer.Describe, "R13.1")
def describe_leaves_out_the_version(response):
    response.header.ClearField("version")


@misreports(Servicer.Describe, "R13.1")
def describe_leaves_out_the_features(response):
    response.header.ClearField("features")


@misreports(Servicer.Describe, "R13.2")
def fingerprint_differs_at_each_call(response):
    response.fingerprint = uuid.uuid4().hex


@misreports(Servicer.Describe, "R13.1", WRONG_PACKS)
def describe_gives_the_last_position_as_the_pack_count(response):
    response.pack_count -= 1


@misreports(Servicer.Describe, "R13.1")
def describe_counts_packs_as_rules(response):
    response.rule_count = str(response.pack_count)


@misreads(Servicer.StreamPacks, "R13.1", WRONG_PACKS)
def stop_is_inclusive(request, _):
    if 0 < request.stop < 2**63:
        request.stop += 1


@misreads(Servicer.StreamPacks, "R13.1", WRONG_PACKS)
def empty_range_is_no_range(request, _):
    if request.stop == request.start:
        request.ClearField("stop")


@misreads(Servicer.StreamPacks, "R13.1", WRONG_PACKS)
def absent_stop_is_0(request, _):
    request.stop = request.stop


@misreads(Servicer.StreamPacks, "R13.1", WRONG_PACKS)
def start_has_32_bits(request, _):
    request.start %= 2**32


@server(Servicer.StreamPacks, "R13.1", REFUSES)
def range_past_the_end_is_refused(right, servicer, request):
    servicer._set.existing(request.start)
    return right(servicer, request)


@misreads(Servicer.StreamPacks, "R13.5")
def blocks_are_sent_unasked(request, _):
    request.accept_blocks = True


@misreads(Servicer.StreamPacks, "R13.6")
def blocks_are_sent_from_the_first(request, _):
    if request.accept_blocks:
        request.start = 0


@misreads(Servicer.StreamPacks, "R13.6")
def blocks_are_sent_to_the_last(request, _):
    if request.accept_blocks:
        request.ClearField("stop")


@server(Snapshot.find, "R13.1", WRONG_PACKS)
def last_pack_with_an_id_is_sent(right, served, name):
    return max((n for n in range(served.pack_count) if served.pack(n).id == name), default=None)


@server(Snapshot.find, "R13.3", ACCEPTS)
def ids_are_case_folded(right, served, name):
    return right(served, name.lower())


@server(Snapshot.find, "R13.3", ACCEPTS)
def ids_are_trimmed(right, served, name):
    return right(served, name.strip())


@server(Snapshot.find, "R13.3", ACCEPTS)
def ids_match_by_their_start(right, served, name):
    return next((n for n in range(served.pack_count) if served.pack(n).id.startswith(name)), None)


@misreads(Servicer.GetPack, "R13.1", REFUSES)
def position_0_is_no_key(request, _):
    if not request.position:
        request.ClearField("position")


@misreads(Servicer.GetPack, "R13.3", MISNAMES)
def empty_id_is_no_key(request, _):
    if not request.id:
        request.ClearField("id")


@misreads(Servicer.GetPack, "R13.3", ACCEPTS)
def no_key_is_position_0(request, _):
    if not request.WhichOneof("key"):
        request.position = 0


@misreads(Servicer.GetPack, "R13.3", ACCEPTS)
def position_has_32_bits(request, _):
    if request.position:
        request.position %= 2**32


@misreports(Servicer.CountRules, "R13.1")
def count_is_a_float(response):
    response.count = str(int(float(response.count)))


@misreads(Servicer.CountRules, "R13.1")
def counted_size_has_64_bits(request, _):
    request.max_size = _in_64_bits(request.max_size)


@misreads(Servicer.LocateRule, "R13.7")
def rule_is_located_among_all_sizes(request, _):
    request.ClearField("max_size")


@misreports(Servicer.LocateRule, "R13.7")
def rule_is_located_one_pack_late(response):
    response.position += 1


@misreads(Servicer.LocateRule, "R13.2", ACCEPTS)
def locating_ignores_the_fingerprint(request, _):
    request.ClearField("fingerprint")


@misreads(Servicer.LocateRule, "R13.3", ACCEPTS)
def locating_takes_a_sign(request, _):
    request.skip = request.skip.lstrip("+")


@misreads(Servicer.StreamRules, "R13.1")
def served_limit_0_is_no_limit(request, _):
    if request.range.limit == "0":
        request.range.limit = "1000"  # Not all, or it would not end.


@misreads(Servicer.StreamRules, "R13.1")
def served_skip_has_64_bits(request, _):
    request.range.skip = _in_64_bits(request.range.skip)


@misreads(Servicer.StreamRules, "R13.1")
def served_limit_has_64_bits(request, _):
    request.range.limit = _in_64_bits(request.range.limit)


@misreads(Servicer.StreamRules, "R13.1")
def served_size_is_dropped_by_a_skip(request, _):
    if request.range.skip:
        request.range.ClearField("max_size")


@server(NUMBER, "R13.3", ACCEPTS)
def numbers_are_trimmed(right, name, text, **bounds):
    return right(name, text.strip(), **bounds)


@server(NUMBER, "R13.3", ACCEPTS)
def size_0_is_no_bound(right, name, text, **bounds):
    return right(name, "" if (name, text) == ("max_size", "0") else text, **bounds)


@server(NUMBER, "R13.1")
def leading_zero_means_octal(right, name, text, **bounds):
    return right(name, str(int(text, 8)) if text.startswith("01") else text, **bounds)


@misreads(Servicer.Unpack, "R13.3", ACCEPTS)
def sent_version_is_unchecked(request, place):
    if not place:
        request.header.version = 1


@misreads(Servicer.Unpack, "R13.1", REFUSES)
def absent_header_is_version_0(request, place):
    if not place:
        request.header.SetInParent()


@misreads(Servicer.Unpack, "R13.1")
def packs_of_the_first_request_are_lost(request, place):
    if not place:
        request.ClearField("parcel")


@misreads(Servicer.Unpack, "R13.3", ACCEPTS)
def later_header_is_ignored(request, place):
    if place:
        request.ClearField("header")


@misreads(Servicer.Unpack, "R13.3", ACCEPTS)
def later_range_is_ignored(request, place):
    if place:
        request.ClearField("range")


@misreads(Servicer.Unpack, "R13.3", ACCEPTS)
def packs_beside_a_piece_are_ignored(request, _):
    if request.parcel.piece:
        request.parcel.ClearField("packs")


@server(parcels.Joiner.add_serialized, "R13.3", ACCEPTS)
def packs_between_pieces_are_ignored(right, joiner, parcel):
    return b"" if joiner.held and not parcel.piece else right(joiner, parcel)


@server(parcels.Joiner.end, "R13.3", ACCEPTS)
def unfinished_pack_is_dropped(right, joiner):
    pass


@server(Servicer.Unpack, "R13.1")
async def lines_come_in_one_message(right, servicer, requests):
    responses = [response async for response in right(servicer, requests)]
    for first in responses[:1]:
        first.lines = b"".join(response.lines for response in responses)
        yield first


@server(Servicer._difference, "R13.4")
async def claimed_digest_is_unchecked(right, servicer, position, made, max_size):
    found = await right(servicer, position, made, max_size)
    return None if found and made and made.count == found.expected.count else found


@server(Servicer._difference, "R13.4")
async def claimed_count_is_unchecked(right, servicer, position, made, max_size):
    found = await right(servicer, position, made, max_size)
    return None if found and made and made.digest == found.expected.digest else found


@server(Servicer._difference, "R13.4")
async def missing_claim_is_no_difference(right, servicer, position, made, max_size):
    return made and await right(servicer, position, made, max_size)


@misreads(Servicer.Verify, "R13.4")
def later_claims_are_ignored(request, place):
    if place:
        request.ClearField("claims")


@misreads(Servicer.Verify, "R13.3", ACCEPTS)
def claims_are_renumbered(request, place):
    for position, made in enumerate(() if place else request.claims):
        made.position = position


@misreads(Servicer.Verify, "R13.3", ACCEPTS)
def later_size_is_ignored(request, place):
    if place:
        request.ClearField("max_size")


@server(Servicer.Verify, "R13.3", ACCEPTS)
async def claim_past_the_end_is_ignored(right, servicer, requests):
    try:
        return await right(servicer, requests)
    except PackedError as error:
        if error.code != "no-such-pack":
            raise
        return pb.VerifyResponse(agreed=servicer._set.pack_count)


@server(calls._status, "R13.3", FailureKind.WRONG_STATUS)
def every_refusal_is_an_invalid_argument(right, error):
    return grpc.StatusCode.INVALID_ARGUMENT, *right(error)[1:]


@server(calls._status, "R13.3", FailureKind.NO_ERROR)
def refusal_has_no_metadata(right, error):
    return right(error)[:2]


@server(calls._status, "R13.3", FailureKind.NO_ERROR)
def refusal_starts_with_its_name(right, error):
    status, _, metadata = right(error)
    return status, f"[{error.code}] {error.cause}", metadata
