"""Testing another implementation against the specification."""

import os
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from shutil import copytree
from typing import Any

from packedfmt._base.errors import UsageError, excerpt
from packedfmt._base.guard import check_output
from packedfmt._base.reporting import progress
from packedfmt.conformance import checks, listing, manifest, report, runner, writers
from packedfmt.conformance.calling import Command
from packedfmt.conformance.verdicts import Check
from packedfmt.core.service.extra import require_grpc

from .inputs import Location
from .outputs import check_new_folder


def conformance(
    command: Sequence[str],
    *,
    level: Sequence[str] = (),
    profile: str | None = None,
    writer: Sequence[str] = (),
    only: Sequence[str] = (),
    skip: Sequence[str] = (),
    cases: Location | None = None,
    known_failures: Location | None = None,
    fail_fast: bool = False,
    jobs: int | None = None,
    timeout: float = 60,
    junit: Location | None = None,
) -> Generator[runner.CheckResult, None, None]:
    """Test a reader, writer, client or server against the specification.

    Args:
        command: The words that start a program with the interface of SPEC.md section 14, or a
            list of one `grpc://` address.
        level: Any of `core`, `stream`, `archive`, `service`, `scores` and the names of features.
            The default is the first three.
        profile: `listing`, for a reader or client that neither counts nor skips.
        writer: Test writing instead, in these of `prolog`, `stream`, `archive` and `zip`.
        only: Keep the cases of these names (`*` is a wildcard), requirements or sections.
        skip: Leave such cases out.
        cases: A folder from `conformance_export`, to use in place of the installed cases.
        known_failures: A file that names the cases that must fail, one to a line.
        fail_fast: Stop at the first failure.
        jobs: How many cases run at once. The default is one a core, up to 16.
        timeout: The seconds after which a call is taken for a hang.
        junit: Write the results here as JUnit XML, after the last one.

    Yields:
        Each case's result, in order. Nothing runs until the first is asked for. A result has the
        `check`, as from `conformance_cases`; a `status` of `passed`, `failed`, `known`, `stale` (a
        known failure that passed) or `skipped`; the `seconds` taken; and a `failure` that prints as
        what went wrong, or None. It is `bad` if it failed or is stale.

    Raises:
        UsageError: If there is no command, or the levels and filters are unknown or leave no case.
        PackedError: If the program or server cannot be reached, or a known failure is no case.

    Examples:
        >>> import sys
        >>> from packedfmt.commands import conformance
        >>> silent = [sys.executable, "-c", "pass"]
        >>> [str(result.status) for result in conformance(silent, only=["R4.2"], fail_fast=True)]
        ['failed']
    """
    if not command:
        raise UsageError("give a command after --, or a server's address")
    chosen = conformance_cases(
        command, level=level, profile=profile, writer=writer, only=only, skip=skip, cases=cases
    )
    if junit is not None:
        programs = [word for word in command if os.path.isfile(word)]  # noqa: PTH113
        check_output(Path(junit).absolute(), [_folder(cases), known_failures, *programs])
    known: set[str] = set()
    if known_failures is not None:
        known = runner.known_failures(os.fspath(known_failures), checks.names(_folder(cases)))
    results: list[runner.CheckResult] = []
    with ExitStack() as stack:
        subject = stack.enter_context(closing(_subject(command, timeout)))
        # Opened first, so that a bad name does not cost a whole run.
        xml = None if junit is None else stack.enter_context(Path(junit).open("wb"))
        jobs = jobs or min(os.cpu_count() or 1, 16)
        coming = runner.run(chosen, subject, jobs=jobs, known=known, fail_fast=fail_fast)
        with closing(coming), progress("testing", lambda: (len(results), len(chosen)), " cases"):
            for result in coming:
                results.append(result)
                yield result
        if xml:
            xml.write(report.junit(results, command))


def conformance_cases(
    command: Sequence[str] = (),
    *,
    level: Sequence[str] = (),
    profile: str | None = None,
    writer: Sequence[str] = (),
    only: Sequence[str] = (),
    skip: Sequence[str] = (),
    cases: Location | None = None,
) -> list[Check[Any]]:
    """List the cases that `conformance` would run, as `conformance --list` does.

    Args:
        command: As for `conformance`. It is not run, but a server has other cases than a program.
        level: The levels and features to test.
        profile: `listing` leaves out the cases that only count or skip.
        writer: The formats whose writing is tested, in place of reading.
        only: Keep the cases of these names (`*` is a wildcard), requirements or sections.
        skip: Leave such cases out.
        cases: A folder from `conformance_export`, to use in place of the installed cases.

    Returns:
        The cases. Each has a `name`, a `level`, a `section` of SPEC.md, the `requirements` that it
        tests, and a line `about` it.

    Raises:
        UsageError: If the levels and filters are unknown or leave no case.

    Examples:
        >>> from packedfmt.commands import conformance_cases
        >>> {case.level for case in conformance_cases(level=["stream"])}
        {'stream'}
    """
    if any(isinstance(words, str) for words in (command, level, writer, only, skip)):
        raise TypeError("command, level, writer, only and skip each take a list of strings")
    offered = _offered(command, level, profile, writer, _folder(cases))
    for pattern in (*only, *skip):
        if not checks.matching(offered, [pattern]):
            raise UsageError(f"{excerpt(pattern)} fits no case of these levels; --list shows them")
    if not (chosen := checks.matching(offered, only, skip)):
        raise UsageError("these levels and filters leave no case")
    return chosen


def conformance_export(folder: Location, *, cases: Location | None = None) -> None:
    """Copy all the cases to a folder, as `conformance --export` does.

    Args:
        folder: A new or empty folder. It gets plain files, which `manifest.json` lists.
        cases: A folder to copy in place of the installed cases.

    Raises:
        UsageError: If `folder` exists and is not an empty folder, or lies among the cases.

    Examples:
        >>> from packedfmt.commands import conformance_export
        >>> conformance_export("cases")
    """
    check_new_folder(folder, [_folder(cases)])
    copytree(_folder(cases), folder, dirs_exist_ok=True)


def _folder(cases: Location | None) -> Path:
    return Path(cases or manifest.FOLDER).absolute()


def _offered(
    command: Sequence[str],
    levels: Sequence[str],
    profile: str | None,
    forms: Sequence[str],
    folder: Path,
) -> list[Check[Any]]:
    kinds = ("level", levels, checks.levels(folder)), ("writer", forms, writers.FORMS)
    for kind, asked, known in kinds:
        for name in asked:
            if name not in known:
                cause = f"there is no {kind} {excerpt(name)}; choose from {', '.join(known)}"
                raise UsageError(cause)
    if profile not in (None, listing.PROFILE):
        raise UsageError(f"there is no profile {excerpt(str(profile))}; choose {listing.PROFILE}")
    if profile and (forms or checks.is_server(command)):
        raise UsageError("a profile is for readers and clients, not writers or servers")
    if checks.is_server(command):
        if forms or command[1:] or set(levels) & {*checks.FILE_LEVELS, checks.COMPACT}:
            raise UsageError("a server takes no --writer, no level of files and no further words")
        return checks.for_server(levels, folder)
    return checks.for_program(
        levels or checks.FILE_LEVELS, forms, folder, listing_only=bool(profile)
    )


def _subject(command: Sequence[str], timeout: float) -> Any:
    if checks.is_server(command):
        require_grpc()
        from packedfmt.conformance.remote import Remote  # Late, as it needs the extra.

        return Remote(command[0], timeout)
    return Command(command, timeout)
