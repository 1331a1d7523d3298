"""Deep syntax language models: each word is predicted from the words above it in its tree."""

from packedfmt.tools.lm.arpa import END, START
from packedfmt.tools.lm.estimation import train
from packedfmt.tools.lm.evaluation import evaluate
from packedfmt.tools.lm.model import Model
from packedfmt.tools.lm.paths import count_ngrams, model_word

__all__ = ["END", "START", "Model", "count_ngrams", "evaluate", "model_word", "train"]
