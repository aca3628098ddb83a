"""The tables of deterministic parsers, after Aho, Sethi and Ullman (1986), chapter 4.

They are built on the backbone, whose rules are called `productions` here.

    productions   the backbone with a new start rule; nullable, FIRST and FOLLOW
    ll            the LL(k) table
    lr            the LR(0), SLR, LALR and LR(1) automata, and their tables
    lazy_lr       the SLR automaton, built only as far as sentences need it
    conflicts     cells with several entries, and a shortest input that reaches each

The strategy ll-star has a `lookahead_automaton` in place of a table.

A whole table can be exponentially larger than its grammar. So each has a `budget` of
`Limits.max_table_size`, from which its sets, states, cells and conflicts are all paid.
"""
