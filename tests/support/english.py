"""A small sound grammar with its suite, into which tests put mistakes."""

from grammar import Grammar

TEXT = """%start S
S -> NP[AGR=?a, CASE=nom] VP[AGR=?a]
S -> WH S/NP
S/?x -> NP[AGR=?a, CASE=nom] VP[AGR=?a]/?x
NP[AGR=?a] -> DET[AGR=?a] N[AGR=?a]
NP[AGR=?a, CASE=?c] -> PRO[AGR=?a, CASE=?c]
NP/NP ->
VP[AGR=?a] -> V[AGR=?a, -TRANS]
VP[AGR=?a] -> V[AGR=?a, +TRANS] NP[CASE=acc]
VP[AGR=?a]/?x -> V[AGR=?a, +TRANS] NP/?x
WH -> 'who'
DET[AGR=[NUM=sg]] -> 'this'
DET[AGR=[NUM=pl]] -> 'these'
N[AGR=[NUM=sg]] -> 'dog' | 'cat'
N[AGR=[NUM=pl]] -> 'dogs' | 'cats'
PRO[AGR=[NUM=sg], CASE=nom] -> 'he'
PRO[AGR=[NUM=sg], CASE=acc] -> 'him'
PRO[AGR=[NUM=pl], CASE=nom] -> 'they'
PRO[AGR=[NUM=pl], CASE=acc] -> 'them'
V[AGR=[NUM=sg], -TRANS] -> 'sleeps'
V[AGR=[NUM=pl], -TRANS] -> 'sleep'
V[AGR=[NUM=sg], +TRANS] -> 'sees'
V[AGR=[NUM=pl], +TRANS] -> 'see'
"""
SUITE = """this dog sleeps
these cats sleep
he sees them
they see him
these dogs see this cat
who he sees
who these dogs see
*this dog sleep
*they sleeps
*this dogs sleep
*these cat sleeps
*this dogs sleeps
*him sleeps
*them see him
*he sees they
*he sees
*he see him
*they sleep him
*who he sees him
*who he sleeps
*dog this sleeps
""".splitlines()


def with_mistakes(*pairs):
    """Each pair is a right text and the wrong one that takes its place."""
    text = TEXT
    for right, wrong in pairs:
        assert text.count(right) == 1
        text = text.replace(right, wrong)
    return Grammar.from_string(text)
