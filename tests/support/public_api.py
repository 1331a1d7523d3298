"""A record of all that programs may rely on: names, arguments, flags and RPCs.

Run as a program in a checkout, it prints that checkout's record. Each entry is one promise, so a
later release keeps them all if its entries include these.
"""

import argparse
import contextlib
import inspect
import io
import json
import re
import subprocess
import sys
from importlib import import_module, metadata
from pathlib import Path
from unittest import mock

from google.protobuf import descriptor_pb2

import packedfmt
from packedfmt import damage, induction, lm, transfer
from packedfmt.cli import main

PLAIN = (bool, int, float, str, type(None))


def record(modules, examples):
    entries = [*_results(Path(examples)), *_commands(), *_schema(), *_plugins()]
    for name in modules:
        module = import_module(name)
        for member in module.__all__:
            entries += _member(f"{name}.{member}", getattr(module, member))
    return sorted(set(entries))


def _member(name, value):
    yield name
    if inspect.isclass(value):
        for base in value.__mro__[1:-1]:
            if base.__module__ in ("builtins", "collections.abc") or base is packedfmt.PackedError:
                yield f"{name} is a {base.__name__}"
        yield from _attributes(name, value)
    # Only `packedfmt.open` makes a RuleSet.
    if callable(value) and value is not packedfmt.RuleSet:
        yield from _arguments(name, value)


def _attributes(name, owner):
    kind = owner if inspect.isclass(owner) else type(owner)
    yield from (f"{name}[{at}] is {field}" for at, field in enumerate(getattr(kind, "_fields", ())))
    for attribute in dir(owner):
        if attribute[0] != "_" or attribute == "_repr_svg_":
            home = next((base for base in kind.__mro__ if attribute in vars(base)), kind)
            if home.__module__.startswith("packedfmt"):
                yield f"{name}.{attribute}"
                if inspect.isroutine(method := getattr(kind, attribute, None)):
                    yield from _arguments(f"{name}.{attribute}", method)


def _arguments(name, function):
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # An exception with no arguments of its own.
        return
    if parameters and _is_instance(function, parameters[0]):
        del parameters[0]
    required = [p.name for p in parameters if p.default is p.empty and "*" not in str(p)[0]]
    yield f"{name} needs ({', '.join(required)})"
    for position, parameter in enumerate(parameters):
        by_position = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        yield f"{name} takes {parameter.name}"
        if by_position:
            yield f"{name} takes {parameter.name} at {position}"
        if isinstance(parameter.default, PLAIN):
            yield f"{name} takes {parameter.name}={parameter.default!r}"


def _is_instance(function, first):
    return first.name == "self" or function.__name__ == "<lambda>"


def _results(examples):
    """What public calls return, whatever those types are named."""
    files = [examples / name for name in ("de.conllu", "en.conllu", "de-en.align")]
    with packedfmt.open(examples / "paper.pl") as rules, induction.open_trees(files[0]) as trees:
        yield from _attributes("open()", rules)
        yield from _attributes("open_trees()", trees)
        graphs = list(trees.graphs())
        results = {
            "summary()": rules.summary(),
            "masks()": next(rules.masks()),
            "rule()": rules[0].rule(0),
            "show()": packedfmt.show(rules[0]),
            "score()": list(transfer.score(rules, 1))[0],  # noqa: RUF015
            "evaluate()": lm.evaluate(lm.train(graphs), graphs)[0],
            "find_damage()": damage.find_damage(examples / "paper.pl"),
            "error": packedfmt.PackedError("cycle", "why"),
        }
        best = next(transfer.Decoder(transfer.store_for(rules)).translate(graphs))[0]
        results["translate()"] = best
    for name, result in results.items():
        yield from _attributes(name, result)


def command_names():
    """Such as `count` and `lm train`, but not `lm`, which only leads to others."""
    found = [entry.partition(" needs ")[0] for entry in _commands() if " needs " in entry]
    last = [name for name in found if not any(other.startswith(f"{name} ") for other in found)]
    return [name.removeprefix("packedfmt ") for name in last]


def _commands():
    overview = subprocess.check_output([sys.executable, "-m", "packedfmt", "--help"], text=True)
    for name in re.findall(r"(?m)^  ([a-z]+)  ", overview):
        with (
            mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as shown,
            contextlib.redirect_stdout(io.StringIO()),
        ):
            main([name, "--help"])
        yield from _flags(f"packedfmt {name}", shown.call_args.args[0])


def _flags(command, parser):
    needed = []
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from _flags(f"{command} {name}", inner)
        elif action.required and (action.option_strings or action.nargs not in ("?", "*")):
            needed.append(action.option_strings[0] if action.option_strings else "_")
        for flag in action.option_strings:
            yield f"{command} {flag}{'' if action.nargs == 0 else ' VALUE'}"
            yield from (f"{command} {flag} {choice}" for choice in action.choices or ())
    yield f"{command} needs ({' '.join(needed)})"


def _schema():
    for name in ("rules", "stream", "service", "transfer"):
        file = descriptor_pb2.FileDescriptorProto()
        import_module(f"packedfmt.v1.{name}_pb2").DESCRIPTOR.CopyToProto(file)
        for service in file.service:
            for call in service.method:
                sent = "stream " * call.client_streaming + call.input_type
                returned = "stream " * call.server_streaming + call.output_type
                yield f"rpc {service.name}.{call.name}({sent}) returns ({returned})"
        for message in file.message_type:
            for field in message.field:
                kind = f"{field.label} {field.type_name or field.type}"
                yield f"field {message.name}.{field.name} = {field.number} ({kind})"


def _plugins():
    for point in metadata.distribution("packedfmt").entry_points:
        yield f"entry point {point.group} {point.name}"


if __name__ == "__main__":
    print(json.dumps(record(sys.argv[1:], "examples"), indent=0))
