import sys
from contextlib import nullcontext
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from mutants import MUTANTS, main

if len(sys.argv) == 1:
    for mutant in MUTANTS.values():
        print(mutant.name, ",".join(mutant.breaks), mutant.symptom, sep="\t")
    sys.exit(0)

name, *arguments = sys.argv[1:]
if name != "control" and name not in MUTANTS:
    print(f"there is no mutant {name!r}; run without arguments for a list", file=sys.stderr)
    sys.exit(2)
with nullcontext() if name == "control" else MUTANTS[name].applied():
    sys.exit(main(arguments))
