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

The `recognizer` keeps the second part, in one `Column` for each position. Its classes are the
nodes of the forest, in `earley.parsing.forest.nodes`:

    Constituent     NP[NUM=pl] from 0 to 1          a found category over a span
    PackedItem      the dotted state from 0 to 1    with each way in which its daughters were found

    Constituent NP ──Complete──▶ PackedItem NP • ──waits in column 1, with its Edge──┐
    Constituent VP ──Complete: unify VP[NUM=pl] with the edge's wanted category ◀────┘
                         └──▶ PackedItem NP VP • ──the rule is complete──▶ Constituent S

The edge remembers the result of that unification, so it is never done again.

The chart does far less work than the textbook's, by these devices:

    states        A dotted rule keeps only its bindings, so less is copied and more rules coincide.
    tables        Equal things are one object, and each pair is unified once, across sentences.
                  Rules that begin alike share a path in a trie, whatever their mothers. With one
                  word of lookahead, no cost grows with the lexicon.
    quick_check   One `&` of two bit sets rules out most unifications that would fail.
    prediction    A prediction is a bit set of rules, so predicted items are never built.
    recognizer    Chains of single completions are skipped, which makes right recursion linear.
    engine        Features that only build output, as `SEM` usually does, are left out.

A context-free symbol is a category without features, so plain grammars take the same code.
"""
