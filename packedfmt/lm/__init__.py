"""Deep syntax language models: each word is predicted from the words above it in its tree."""

from .arpa import END, START
from .estimation import train
from .evaluation import evaluate
from .model import Model
from .paths import count_ngrams, model_word

__all__ = ["END", "START", "Model", "count_ngrams", "evaluate", "model_word", "train"]
