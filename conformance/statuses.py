"""The table of spec/service.md section 13.2."""

#: A name of section 11 has INVALID_ARGUMENT if the caller sent the fault, and DATA_LOSS if not.
STATUSES = {
    "bad-request": "INVALID_ARGUMENT",
    "no-such-pack": "NOT_FOUND",
    "set-changed": "FAILED_PRECONDITION",
    "too-tangled": "RESOURCE_EXHAUSTED",
    "server-limit": "RESOURCE_EXHAUSTED",
    "server-busy": "UNAVAILABLE",
    "bad-token": "UNAUTHENTICATED",
}
