"""Translation of dependency trees with packed rules. docs/tools/decoder.md explains the method.

Reading rules: `splitting`, `rules`, `lexicon` and `examples`, which `store` holds together.
Making a sentence's `chart`: `sentence`, `rules` and `backoff`.
Searching the chart: `search` and `target`, which `decoder` drives.
"""

from .decoder import DEFAULT_BEAM, Decoder, Translation
from .features import DEFAULT_WEIGHTS
from .store import LocalStore

__all__ = ["DEFAULT_BEAM", "DEFAULT_WEIGHTS", "Decoder", "LocalStore", "Translation"]
