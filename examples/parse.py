"""Parse plain text, a sentence a line, with spaCy, and write CoNLL-U.

    python parse.py de_core_news_sm < text.de > de.conllu

Each line gives exactly one sentence, so two files that translate each other stay in step.
"""

import sys

import spacy


def one_sentence(nlp, line):
    """The line's tokens, marked so that the parser cannot split them into several sentences."""
    doc = nlp.make_doc(" ".join(line.split()))
    for token in doc:
        token.is_sent_start = token.i == 0
    return doc


def rows(doc):
    top = next((token for token in doc if token.head == token), None)
    for token in doc:
        head, relation = token.head.i + 1, token.dep_
        if token.head == token:
            head, relation = (0, "root") if token == top else (top.i + 1, "dep")
        # The German models give every punctuation mark the lemma "--".
        lemma = token.text if token.is_punct or token.lemma_ == "--" else token.lemma_
        misc = "" if token.whitespace_ or token == doc[-1] else "SpaceAfter=No"
        word = token.i + 1, token.text, lemma, token.pos_, "", token.morph
        yield "\t".join(str(cell) or "_" for cell in (*word, head, relation, "", misc))


def main(model):
    nlp = spacy.load(model, exclude=["ner"])
    sys.stdin.reconfigure(encoding="utf-8-sig", newline="\n")
    sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    for number, doc in enumerate(nlp.pipe(one_sentence(nlp, line) for line in sys.stdin), 1):
        print(f"# sent_id = {number}", f"# text = {doc.text}", *rows(doc), "", sep="\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
