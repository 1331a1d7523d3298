"""The checks of a server catch each wrong one in tests/support/mutants, and pass the right one."""

from contextlib import closing

import pytest
from packedfmt.conformance import checks, runner, served, servers
from packedfmt.conformance.remote import Remote

import packedfmt
from mutants.servers import WRONG_SERVERS
from packedfmt import Constraint, Dep, Pack, Side
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.server import RuleServer
from places import ROOT

pytestmark = pytest.mark.slow

# Room for the largest pack that the format allows, so that no check is skipped.
ROOMY = Limits(pack_bytes=2**28, held_bytes=2**29)
CHECKS = [
    *served.CHECKS,
    *checks.matching(checks.for_server(), ["server-unpack/stream/invalid/version-*"]),
    *reversed(servers.OWN),  # The large pack comes last.
]


def fan(name, width):
    words = [Constraint(n, "p", n, f"w{n}") for n in range(width + 1)]
    return Pack(name, Side([Dep(0, range(1, width + 1))], words))


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """A set with what some mistakes need: three blocks, a repeated id, a feature, a huge count."""
    path = tmp_path_factory.mktemp("served") / "set.zarr"
    either = Pack("either", Side([Dep(0, [1, 2])], [Constraint((1, 2), "p", 0, "w")]))
    header = packedfmt.Header(features=("or-labels",))
    blocks = [fan("one", 4), fan("two", 2)], [fan("one", 1), either], [fan("wide", 60)]
    for place, packs in enumerate(blocks):
        packedfmt.write(path, packs, header=header, append=place > 0)
    with packedfmt.open(path) as rules, RuleServer(rules, limits=ROOMY) as server:
        yield server.address


def results(address, chosen):
    with closing(Remote(address)) as remote:
        yield from runner.run(chosen, remote)


def test_the_right_server_passes(address):
    found = [r for r in results(address, CHECKS) if r.status != "passed"]
    assert {r.check.name: str(r.failure or r.reason) for r in found} == {}


@pytest.mark.parametrize("name", WRONG_SERVERS)
def test_a_wrong_server_is_caught_by_a_check_of_the_requirement_that_it_breaks(address, name):
    mutant = WRONG_SERVERS[name]
    with mutant.applied(), closing(results(address, checks.matching(CHECKS, mutant.breaks))) as run:
        assert mutant.symptom in (result.failure.fault for result in run if result.failure)


def test_the_manual_gives_their_number():
    manual = (ROOT / "docs/format/conformance.md").read_text(encoding="utf-8")
    assert f" {len(WRONG_SERVERS)} wrong servers" in manual
