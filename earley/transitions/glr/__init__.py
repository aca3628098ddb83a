"""GLR: LR parsing that takes all the actions of a conflict, on stacks that share their parts.

    stack       the graph-structured stack
    phrases     unification with the daughters of a reduction, and the packed forest
    parser      the algorithm: right-nulled GLR (Scott and Johnstone 2006)
    recording   the same parser, with a step of a trace for each action
    snapshots   the stack at one step, as plain data
    failures    why one stack has died
    rejections  where the last stack died, and whether the features were the cause

The automaton is `grammar.tables.lazy_lr`. It knows only the backbone.
"""
