"""The costs of a guess for one feature.

They measure how long its description is: a guess that costs 2 more is e times less likely.
`benchmarks/missing_features.py` shows the effect of changing a number.
"""

NEW_FEATURE_NAME = 4.0  # the grammar has no such feature yet
PER_VALUE = 1.5  # of a new feature
NEW_CARRIER = 2.0  # a category gets the feature, which it has nowhere yet
PER_WORD = 0.05  # of that category: a class with few words is likelier to carry a contrast
IF_TWO_CONTRASTS = 15.0  # words agree in it, and rules also ask for its values: often two features
IF_OTHER_CONTRAST = 14.0  # a known feature gets new sources, so it is used for something else
VARIABLE = 0.4  # a category that has a feature usually shares it
LEFT_OUT_OF_PHRASE = 1.2  # so leaving it out of a daughter costs more
LEFT_OUT_OF_MOTHER = 1.8  # a mother that has it in one rule has it in all
LEFT_OUT_OF_WORD = 2.2  # a word has the feature only so that its rule can use it
CONSTANT_IN_RULE = 2.0  # a rule names a value
FORGOTTEN_VARIABLE = 0.9  # the author has used the feature elsewhere, but not in this rule
LINK_TO_VARIABLE = 1.8  # the author has shared the feature in this rule, but not here
LINK_TO_LONE = -0.7  # the author's variable has no partner yet
IF_NOT_FROM_HEAD = 1.0  # a mother usually has the features of its head
IF_AGREES_WITH_OBJECT = 2.0  # a verb and its object seldom agree
PER_FURTHER_AGREEMENT = 1.0  # three daughters seldom agree
ENTRY_WITH_VALUE = 0.8  # for a line of entries
OPEN_ENTRY = 1.4  # most words have a value
PER_FURTHER_VALUE = 1.8  # a set of values is rarer than one value
SPLIT_LINE = 2.5  # the author has put these words, or these rules, on one line
IF_UNLIKE_GAPLESS_RULE = 5.0  # a rule with a gap has the features of the rule without
PER_LOG_CHANCE = 0.6  # the suite should look like a sample of the good and the bad sentences
FURTHER_FEATURE = 14.0  # starred sentences are left for another feature
PER_STARRED_LEFT = 2.0  # so many are
UNUSED_WORD = 1.0  # with the author's value, none of some sample sentences has it any more
UNUSED_RULE = 8.0  # with a guessed mark, that would delete a rule or an entry in disguise
IF_UNUSED = 12.0  # nor does any other sentence that was tried
CHEAPEST_NEW_FEATURE = 9.0  # if a known feature costs less, no new one is looked for
RIVAL_GUESS = 8.0  # a guess that costs this much more than the best is not kept

# A learnt feature as a whole, on the scale of all other edits (`repairs.costs`).
THREAD_UNREAD = 5.0  # the entries have a feature that no rule reads: the author has just begun
THREAD_FURTHER = 7.5  # some rules read it, but it is missing in several others
PER_COST_OF_THREAD = 0.5  # for each unit of the learner's own cost
NEW_FEATURE_IN_ALL = 7.0  # the author has not thought of this contrast
PER_COST_OF_NEW = 0.12
