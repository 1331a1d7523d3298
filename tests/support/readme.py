"""Running the examples of a Markdown page.

A `console` block holds commands, each after `$ `, and their exact standard output. A command must
succeed, unless it shows its message with `2>&1`. A `pycon` block is a doctest, and sees the names
of the blocks before it. Other blocks, such as `sh`, are not run.
"""

import difflib
import doctest
import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

# Not from `places`: this file also runs as a script, without its folder on the path.
_EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
_BLOCK = re.compile(r"^( *)```(console|pycon)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n", re.MULTILINE)


def run_examples(markdown_path, folder, bin_dir):
    """Run a page's examples in order, with the `packedfmt` and `python` of `bin_dir`.

    `folder` gets a copy of examples/. Return how many ran, or fail at the first that is wrong.
    """
    page, bin_dir = Path(markdown_path).resolve(), Path(bin_dir).absolute()
    if not _BLOCK.search(page.read_text(encoding="utf-8")):
        return 0
    shutil.copytree(_EXAMPLES, Path(folder, "examples"), dirs_exist_ok=True)
    env = os.environ | {"PATH": f"{bin_dir}{os.pathsep}{os.environ['PATH']}", "PYTHONUTF8": "1"}
    env.pop("PYTHONPATH", None)  # Only what is installed there may answer.
    done = subprocess.run(
        [bin_dir / "python", "-P", __file__, page],
        cwd=folder,
        env=env,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return int(done.stdout.split()[-1])


def _run_console(block, page, line):
    before, *parts = _COMMAND.split(block)
    if before or not parts:
        sys.exit(f"{page}:{line}: a console block starts with '$ '")
    for command, expected in zip(parts[::2], parts[1::2], strict=True):
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True)
        place = f"{page}:{line}: $ {command}\n"
        if done.returncode and "2>&1" not in command:
            sys.exit(f"{place}exit {done.returncode}\n{done.stderr.decode()}")
        if (actual := done.stdout.decode()) != expected:
            lines = [text.splitlines(keepends=True) for text in (expected, actual)]
            sys.exit(place + "".join(difflib.unified_diff(*lines, "shown", "printed")))
        line += 1 + command.count("\n") + expected.count("\n")
    return len(parts) // 2


def _run_pycon(block, page, line, names):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), line - 1)
    if not test.examples:
        sys.exit(f"{page}:{line}: a pycon block has lines that start with '>>> '")
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    if runner.run(test, out=report.append, clear_globs=False).failed:
        sys.exit("".join(report))
    names.update(test.globs)
    return len(test.examples)


def _run_page(page):
    text = page.read_text(encoding="utf-8")
    names, ran = {"__name__": "__main__"}, 0
    for found in _BLOCK.finditer(text):
        block, line = textwrap.dedent(found[3]), text.count("\n", 0, found.start(3)) + 1
        if found[2] == "console":
            ran += _run_console(block, page, line)
        else:
            ran += _run_pycon(block, page, line, names)
    return ran


if __name__ == "__main__":
    print(_run_page(Path(sys.argv[1])))
