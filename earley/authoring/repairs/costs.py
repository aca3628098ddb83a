"""The costs that order the search for repairs.

The cost of an edit is roughly minus the logarithm of how often authors make that mistake, so the
cheapest edit is the most likely one. Names with `IF` or `PER` are added to the cost above them.
`benchmarks/repairs.py` shows the effect of changing a number.

Two more terms come from the package `grammar`: how unlike similar rules the edited rule looks
(`analysis.habits`), and where in the text the edit is made (`notation.editing.feature_text`).
"""

# An edit of features costs FEATURE_EDIT, plus the cost of its kind from the next group.
FEATURE_EDIT = 4.0  # puts these edits on one scale with all the others
IF_CHECK_FINDS_LINE = -1.0  # `check` has its own evidence against the line
PER_LOG_GOOD_USE = 0.5  # a line that many good sentences use is seldom wrong
PER_FURTHER_CLASH = 2.0  # a near miss with more clashes is less likely the intended tree
IF_LINKS_LONE_VARIABLE = -1.0  # a variable that stands only once has lost its partner
IF_LINKS_LONE_VARIABLE_IN_MACRO = -4.0  # the same in a macro or a paradigm, which many rules use
IF_MENDS_SEVERAL_RULES = -1.5  # one mistake in a macro explains the failures of all these rules
IF_IN_ALL_ENTRIES = -0.8  # no entry of a category has the value, so all were written without it
PER_LOG_ENTRY = -0.1  # it belongs to the nouns, rather than to the few determiners
IF_IN_COPY = 1.0  # the rule stays, and a copy of it gets the other value
IF_LOSES_READINGS = 1.0  # a good sentence must then pass by a new reading

# The kinds of edit of features.
RESPELL = 1.5  # a value or a feature is spelt almost like a usual one
ADD_VARIABLE = 2.5  # a variable that the rule has was forgotten in one place
IF_SECOND_PLACE = 1.5  # it was forgotten in two places
NEW_VARIABLE = 3.0  # an agreement was forgotten as a whole
PER_FURTHER_PLACE = 0.3  # the same edit in more places is still one idea
PER_REPLACED_VALUE = 1.5  # the author has written something else in that place
NEST = 3.0  # NUM=sg for AGR=[NUM=sg], or the other way round
IF_DROPS_INNER_FEATURE = 1.0  # AGR=[NUM=?n] becomes AGR=?n
ADD_VALUE = 3.5  # a value was forgotten
IF_SET_OF_ATOMS = 1.0  # sets are rarer than single atoms
END_OF_LIST = -2.5  # a list that is left open; this makes up for the oddness of a path that is new
IF_TWO_GAPS = 1.0  # the same gap was forgotten in two categories
OTHER_VALUE = 3.5  # a line was copied, and its value not changed
OTHER_VARIABLE = 3.5  # two variables were mixed up
IF_VARIABLE_IS_LONE = -1.0  # the variable that is replaced had no effect
VARIABLE_FOR_VALUE = 4.5  # the rule is less general than it should be
OTHER_DAUGHTER = 4.5  # a feature stands on the wrong daughter
OTHER_MEMBERS = 4.8  # a set has one atom too many or too few
IF_MEMBER_IS_EXCHANGED = 1.0  # it has both faults
WIDEN = 5.0  # an atom should be a set: this passes easily, and proves little
RENAME_FEATURE = 5.0  # the wrong feature was taken, and not just misspelt
VALUE_FOR_VARIABLE = 5.5  # authors seldom share a value that should be fixed
REMOVE_FEATURE = 7.0  # this removes any clash, so it is tried last
PER_FURTHER_REMOVAL = 1.0  # a variable in several places was written on purpose
IF_REMOVES_ONE_GAP = 3.0  # a gap is seldom written by accident

# Edits of symbols.
FORGOTTEN_SIGN = 2.5  # a bar between two words, or the @ of a macro
QUOTE_WORD = 3.0  # a word without quotes is read as a category
RESPELL_DAUGHTER = 3.0  # no rule builds this name, but a similar one
IF_CATEGORY_IS_IN_USE = 3.0  # then a rule for the unknown name may be missing instead
RESPELL_MOTHER = 3.5  # no rule uses this name, but a similar one
REMOVE_EMPTY_ALTERNATIVE = 4.0  # a bar too many is easily overlooked
ADD_START = 5.0  # the first rule is not that of the start category
IF_START_IS_S = -2.0  # the usual name
OTHER_MARK = 5.0  # the wrong one of ?, * and +
FIRST_MARK = 6.0  # a daughter that has no such mark yet
PER_CHANGE_OF_MARK = 1.0  # "optional" and "repeated" each count
SWAP_DAUGHTERS = 6.0  # two daughters are in the wrong order
IF_NOT_NEIGHBOURS = 1.0  # usually they are neighbours
IF_NO_SENTENCE_HAS_ORDER = 2.0  # the rule may as well be one too many
RESPELL_WORD = 6.0  # the suite has an unknown word, and the grammar an unused similar one
IF_WORD_IN_PARADIGM = -1.0  # the author never sees such a word spelt out
IF_MAY_BE_OTHER_FORM = 6.0  # "dog" is no misspelling of "dogs"
OTHER_CATEGORY = 9.5  # among so many names, one often passes by chance
IF_OTHER_INITIAL = 1.0  # N for NP is more likely than V for NP
REMOVE_RULE = 7.5  # no good sentence needs the rule
REMOVE_ENTRY = 10.0  # authors know which categories their words have
IF_OTHERS_LOSE_THEIR_USE = 3.0  # the author has written words or rules for it

# Edits of meanings.
BIND_LONE_VARIABLE = 4.5  # a variable of a term gets no value from a daughter
PASS_MEANING_UP = 5.0  # a meaning stops at a rule
SWAP_IN_TERM = 6.0  # two arguments are in the wrong order
OTHER_NAME_IN_TERM = 7.0  # among so many names, one may pass by chance
IF_ONLY_ONE_IS_BOUND = 1.0  # a bound variable is seldom mixed up with a constant

# New entries. Each is modelled on the entry of a similar word.
ENTRY_FOR_UNKNOWN_WORD = 6.0  # the word has no entry at all
ENTRY_FOR_KNOWN_WORD = 8.5  # its entry is more likely wrong than a second one is missing
ENTRY_FOR_WORD_IN_USE = 9.0  # good sentences need its entry, so the word would be ambiguous
IF_SECOND_CATEGORY = 1.0  # a word in use more often has another form than another category
IF_ENTRIES_ARE_JOINED = -0.3  # one entry without a feature says the same as two with its values
IF_WORD_MOVES = 0.5  # its old entry, which no good sentence needs, is taken away
IF_CATEGORY_HAS_NO_ENTRY = -2.0  # rules use the category, so some word must have it
IF_SAME_STEM = -1.0  # the model is another form of the word
PER_LETTER_OF_ENDING = -0.3  # words with one ending tend to have the same features
IF_OTHER_VALUES = 0.75  # the model does not fit as it is
PER_OTHER_VALUE = 0.75  # it differs in this many values
PER_ODDNESS_OF_FORM = 0.5  # the word does not look like others with these features
PER_SENTENCE_LEFT_BY_ENTRY = 3.0  # a sentence with the word still fails

# New rules.
NEW_RULE = 9.0  # some rule makes any sentence parse, so passing proves little
PER_DAUGHTER = 0.9  # short rules are more usual
IF_UNARY = 1.5  # but a single daughter is less usual than two
IF_MOTHER_HAS_UNARY = -1.0  # unless this mother has such a rule already
IF_EMPTY = 3.0  # and no daughter is rare
PER_NEW_WORD = 3.0  # words usually have entries of their own
PER_UNUSED_DAUGHTER = -2.5  # the author has built this category for some rule
IF_REDUCIBLE = 1.5  # some daughters already form a phrase, which the rule should use
IF_MOTHER_IS_UNDEFINED = -3.0  # other rules wait for this category
IF_MOTHER_IS_LEXICAL = 3.0  # so far, only words have this category
IF_DAUGHTER_SUITS_MOTHER = -1.0  # like V in VP, or as in another rule of this mother
IF_SAME_BACKBONE = 1.5  # the rule that has these symbols is more likely wrong
PER_SENTENCE_LEFT_BY_RULE = 5.0  # one missing rule should explain all the failures
PER_BAD_READING = 4.0  # the rule lets a starred sentence parse

# Variants of a rule. A copy costs as much as a new rule, plus IF_COPY.
IF_COPY = -1.0  # authors write a rule by changing a similar one
OTHER_DAUGHTER_NAME = 8.5  # one daughter of the rule itself is wrong
DAUGHTER_MORE_OR_LESS = 8.8  # it has one too many or too few
IF_RULE_MAY_STAY = 0.8  # a good sentence fails, so a copy would do and would lose nothing
PER_SENTENCE_WITHOUT_RULE = -0.5  # but no good sentence uses the rule, and so many pass
IF_MANY_SENTENCES_WITHOUT_RULE = -2.0  # further ones say no more
IF_DAUGHTER_CHANGES_RULE = 2.5  # good sentences parse already, and would get other trees
IF_NO_SENTENCE_HAS_VARIANT = 2.5  # only starred sentences use the rule, so this is a guess
PER_LOST_LINK = 1.5  # a variable is left without a partner
PER_ODDNESS_OF_DAUGHTER = 0.5  # the new daughter has other features than usual
PER_SENTENCE_LEFT_BY_VARIANT = 3.0  # one mistake should explain all the failures
JOIN_RULES = 8.5  # a rule is right only within one other rule
IF_OTHER_MOTHER = 0.5  # rules of two categories are joined more seldom
IF_BOTH_STAY = 0.5  # and that other rule is right as it is, too
GAPPED_COPY = 7.0  # each rule needs such a copy, so one is easily forgotten
PER_FURTHER_COPY = 1.5  # the gap was forgotten on a longer way
IF_GAP_IN_FIRST_DAUGHTER = 1.0  # a gap is seldom within a subject or a head

# The features of a new rule are chosen by its oddness, by PER_BAD_READING, and by these.
NEW_AGREEMENT = 2.5  # these two daughters agree in no other rule
NEW_FEATURE = 0.2  # a feature that changes nothing is left out
IF_CONSTANT = 0.8  # a variable is more general than a value

# The search.
LEAST_EDIT = 1.0  # no edit is free, since fewer edits are better
CHEAP_EDIT = 4.0  # an unfinished repair seldom needs less than this much more
PER_FAILURE = 4.0  # of two unfinished repairs, the one with fewer failures is followed first
IF_GOOD_SENTENCE = 4.0  # good sentences are mended first: one feature may mend all starred ones
IF_NEW_RULE_ALLOWS_TOO_MUCH = 1.0  # one feature can tell the new rule or entry from the old ones
IF_NEW_FAILURE = 3.0  # an unfinished repair has broken a line of the suite
DELAY_IF_UNFINISHED = 3.0  # an edit that will need another is tried as if it cost this much more
IF_CURES = -1.5  # an error has gone too, or a rule or a word has got a use
IF_FEATURE_COMPLETES_EDIT = -3.0  # the edit before it allows too much, so the two are one idea
UNTESTED_RULE = 2.5  # deleting a rule that no good sentence needs is at most this much less likely
MARGIN = 5.0  # a repair that costs this much more than the best one is not looked for
MARGIN_FOR_PROPOSER = 3.0  # a further proposer is asked only if it may give a near rival
DOUBTFUL_REPAIR = 8.5  # above this, edits that first break a sentence are tried too
