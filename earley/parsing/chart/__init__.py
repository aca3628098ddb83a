"""The tuned parser. For the textbook's form, see `earley.deduction.schemata.earley`.

An example shows how its parts relate. The sentence is "dogs bark", and the grammar is

    S -> NP[NUM=?n] VP[NUM=?n]        NP[NUM=pl] -> 'dogs'        VP[NUM=pl] -> 'bark'

After "dogs", a textbook has the item [0, S → NP[NUM=pl] • VP[NUM=pl], 1]. Here that item is split
into a part that depends only on the grammar, and a part that depends on the sentence.

The `tables` keep the first part for all later sentences. Its classes are in `states`:

    FoundCategory   NP[NUM=pl]            a category that has been built
    RulePrefix      NP[NUM=?n] •          the daughters before the dot, shared by similar rules
    DottedState     the same, ?n = pl     a prefix with the values that its daughters have bound
    WantedCategory  VP[NUM=pl]            the daughter after the dot, with those values filled in
    Edge            from the state, over the wanted category, to the prefix NP[NUM=?n] VP[NUM=?n] •

The `recognizer` keeps the second part, in one `column` for each position. Its classes are the
nodes of the forest, in `earley.parsing.forest.nodes`:

    Constituent     NP[NUM=pl] from 0 to 1          a found category over a span
    PackedItem      the dotted state from 0 to 1    with each way in which its daughters were found

    Constituent NP ──Complete──▶ PackedItem NP • ──waits in column 1, with its Edge──┐
    Constituent VP ──Complete: unify VP[NUM=pl] with the edge's wanted category ◀────┘
                         └──▶ PackedItem NP VP • ──the rule is complete──▶ Constituent S

The edge remembers the result of that unification, so it is never done again.

`steps` cuts each rule into one step for each daughter; a prefix is a sequence of such steps.
`prediction` avoids building predicted items, `quick_check` avoids most failing unifications, and
`leo` skips chains of completions. The `engine` keeps the tables from one sentence to the next.
"""
