"""Public docstrings give the arguments, the result, the errors and an example."""

import inspect
import re
from importlib import import_module

import pytest

from .test_public_names import public_names

PUBLIC = {
    f"{module}.{name}": getattr(import_module(module), name)
    for module, names in public_names().items()
    for name in sorted(names)
}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
CLASSES = [name for name, value in PUBLIC.items() if inspect.isclass(value)]
# These refuse no input, so they have no errors to list.
NEVER_FAIL = {
    "packedfmt.commands.reporting",
    "packedfmt.converters.equations.identify",
    "packedfmt.converters.mrs.encode",
    "packedfmt.converters.mrs.identify",
    "packedfmt.converters.mrs.recognizes",
    "packedfmt.lm.model_word",
}


def sections(docstring):
    return dict(re.findall(r"(?m)^(\w+):\n((?:(?: {4}.*)?\n)*)", f"{docstring or ''}\n"))


def gaps(function):
    """What a function's docstring lacks."""
    found, signature = sections(inspect.getdoc(function)), inspect.signature(function)
    described = re.findall(r"(?m)^ {4}\**(\w+):", found.get("Args", ""))
    lacking = [f"argument {name}" for name in signature.parameters if name not in described]
    lacking += [f"no argument {name}" for name in described if name not in signature.parameters]
    gives_nothing = re.fullmatch(r"None|.*Iterator\[None\]", str(signature.return_annotation))
    if not (gives_nothing or "Returns" in found or "Yields" in found):
        lacking.append("result")
    if "Raises" not in found:
        lacking.append("errors")
    # Under any other heading, the site would show `>>>` as nested quotations.
    if ">>> " not in found.get("Examples", ""):
        lacking.append("example")
    return lacking


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_is_described_in_full(name):
    assert gaps(PUBLIC[name]) == (["errors"] if name in NEVER_FAIL else [])


@pytest.mark.parametrize("name", CLASSES)
def test_a_public_class_has_a_docstring_of_its_own(name):
    docstring = vars(PUBLIC[name])["__doc__"]
    assert docstring
    # Named tuples and data classes make one of their signature.
    assert not docstring.startswith(f"{PUBLIC[name].__name__}(")


def test_gaps_are_found():
    def double(number: int, *, twice: bool = False) -> int:
        """Double a number.

        Args:
            number: Any number.
            thrice: Renamed.
        """

    assert gaps(double) == ["argument twice", "no argument thrice", "result", "errors", "example"]
