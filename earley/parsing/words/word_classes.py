"""`%lexicon word-classes`: an unseen word is parsed like other rare words of its shape and ending.

The grammar has a terminal for each class, as in `VBG -> '<unseen:lower:ing>' [0.3]`. A word belongs
to only one class, the narrowest that the grammar has. So the classes share out the probability of
all unseen words, and none of it is counted twice.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from earley.parsing.words.tokens import Sentence, matched
from earley.parsing.words.treebank_tokens import is_sign, treebank_tokens
from grammar import Grammar
from grammar.rule import Word

WORD_CLASSES = "word-classes"  # the name that `%lexicon` takes
_ANY_WORD = "<unseen>"
_ANY_SIGN = "<unseen:sign>"
_LONGEST_ENDING = 3
_SMALLEST_CLASS = 15  # with fewer rare words, those of a class go to the next wider one


def classes_of(word: str) -> list[str]:
    """Return the classes that `word` fits, the narrowest first.

    Grammar files have these names, so each must keep its meaning.
    """
    if is_sign(word):
        return [_ANY_SIGN]
    if any(map(str.isdigit, word)):
        shape = "digits" if any(map(str.isalpha, word)) else "number"
    elif word[0].isupper():
        shape = "upper" if word.isupper() else "capital"
    else:
        shape = "hyphen" if "-" in word else "lower"
    endings = [word[-size:] for size in range(_LONGEST_ENDING, 0, -1) if size < len(word)]
    narrow = [f"<unseen:{shape}:{ending}>" for ending in endings if ending.isalpha()]
    return [*narrow, f"<unseen:{shape}>", _ANY_WORD]


def class_entries(word: str, grammar: Grammar) -> list[int]:
    """Return the indices of the entries that `grammar` has for the class of `word`."""
    if not word:
        return []
    for name in classes_of(word):
        indices = grammar.by_first_daughter.get(Word(name), ())
        if entries := [index for index in indices if grammar.rules[index].word]:
            return entries
    return []


def class_examples(tagged: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Yield a (class, tag) for each of the rarest (word, tag) of a treebank.

    The rarest words are most like those that it does not have at all. The widest class also gets
    each of their tags once, so that it is never empty.
    """
    tagged = list(tagged)
    uses = Counter(word for word, _ in tagged)
    signs = [(word, tag) for word, tag in tagged if is_sign(word)]
    words = [(word, tag) for word, tag in tagged if not is_sign(word)]
    yield from ((_ANY_SIGN, tag) for _, tag in _rarest(signs, uses))
    waiting = [(classes_of(word), tag) for word, tag in _rarest(words, uses)]
    yield from ((_ANY_WORD, tag) for tag in dict.fromkeys(tag for _, tag in waiting))
    while waiting:
        depth = max(len(classes) for classes, _ in waiting)
        sizes = Counter(classes[0] for classes, _ in waiting)
        wider = []
        for classes, tag in waiting:
            if len(classes) < depth:
                wider.append((classes, tag))
            elif depth == 1 or sizes[classes[0]] >= _SMALLEST_CLASS:
                yield classes[0], tag
            else:
                wider.append((classes[1:], tag))
        waiting = wider


def _rarest(tagged: list[tuple[str, str]], uses: Counter[str]) -> list[tuple[str, str]]:
    fewest = min((uses[word] for word, _ in tagged), default=0)
    return [(word, tag) for word, tag in tagged if uses[word] == fewest]


def open_tokenizations(text: str, grammar: Grammar) -> list[Sentence]:
    """Return the tokenisations of `text` for a grammar that takes any word, in the order to try.

    An unseen token stays whole: "1987" is not cut into the known words "19" and "87". The first
    word is also tried in lower case.
    """
    tokens = treebank_tokens(text, grammar.words)
    choices = []
    first = next((at for at, token in enumerate(tokens) if token[0].isalnum()), None)
    if first is not None:
        for form in dict.fromkeys([tokens[first], tokens[first].lower()]):
            if form in grammar.words:
                choices.append([*tokens[:first], form, *tokens[first + 1 :]])
    return [matched(text, each, grammar) for each in choices or [tokens]]
