"""Results as text for people, and as JUnit XML."""

from __future__ import annotations

import re
import shlex
from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree

from .runner import CheckResult, Status

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STALE = "passes now, so take it out of the known failures"


def explanation(result: CheckResult, command: Sequence[str] = (), rerun: str = "") -> list[str]:
    """The lines that tell of a failed or stale check. They hold what the program printed."""
    check, failure = result.check, result.failure
    if failure is None:
        return [f"STALE {check.name}: {_STALE}"]
    lines = [check.about, ", ".join([f"spec section {check.section}", *check.requirements])]
    if failure.arguments:
        lines.append(f"call:  {shlex.join([*command, *failure.arguments])}")
    if rerun:
        lines.append(f"rerun: {rerun}")
    return [f"FAIL {check.name}: {failure.fault}", *(f"  {x}" for x in lines + failure.details)]


def summary(results: Sequence[CheckResult]) -> list[str]:
    """A table with a row for each level."""
    tallies = {level: Counter(r.status for r in rs) for level, rs in _by_level(results).items()}
    if len(tallies) > 1:
        tallies["total"] = Counter(result.status for result in results)
    seen = {Status.PASSED, Status.FAILED, *(result.status for result in results)}
    columns = [status for status in Status if status in seen]
    rows = [["level", "cases", *columns]]
    rows += [[level, str(n.total()), *(str(n[c]) for c in columns)] for level, n in tallies.items()]
    width = max(len(row[0]) for row in rows)
    return [f"{row[0]:{width}}{''.join(f'{cell:>9}' for cell in row[1:])}" for row in rows]


def junit(results: Sequence[CheckResult], command: Sequence[str] = ()) -> bytes:
    root = ElementTree.Element("testsuites", _totals("packedfmt conformance", results))
    for level, members in _by_level(results).items():
        suite = ElementTree.SubElement(root, "testsuite", _totals(level, members))
        for result in members:
            names = {"name": _xml(result.check.name), "classname": _xml(level)}
            case = ElementTree.SubElement(suite, "testcase", names, time=f"{result.seconds:.3f}")
            if result.bad:
                message = str(result.failure.fault) if result.failure else _STALE
                text = "\n".join(explanation(result, command))
                ElementTree.SubElement(case, "failure", message=message).text = _xml(text)
            elif result.status != Status.PASSED:
                reason = _xml(result.reason or "a known failure")
                ElementTree.SubElement(case, "skipped", message=reason)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _by_level(results: Sequence[CheckResult]) -> dict[str, list[CheckResult]]:
    levels: dict[str, list[CheckResult]] = {}
    for result in results:
        levels.setdefault(result.check.level, []).append(result)
    return levels


def _totals(name: str, results: Sequence[CheckResult]) -> dict[str, str]:
    return {
        "name": _xml(name),
        "tests": str(len(results)),
        "failures": str(sum(result.bad for result in results)),
        "errors": "0",
        "skipped": str(sum(r.status in (Status.KNOWN, Status.SKIPPED) for r in results)),
        "time": f"{sum(result.seconds for result in results):.3f}",
    }


def _xml(text: str) -> str:
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)
