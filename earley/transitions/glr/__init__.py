"""GLR: LR parsing that takes all the actions of a conflict, on stacks that share their parts.

    stack       the graph-structured stack
    phrases     unification with the daughters of a reduction, and the packed forest
    parser      the algorithm: right-nulled GLR (Scott and Johnstone 2006)
    tracing     the same parser, with a step of a trace for each action, and why a stack has died
    snapshots   the stack at one step, as plain data

The automaton is `grammar.tables.lazy_lr`. It knows only the backbone, and builds its states on
demand. The forest is packed while the parser reduces.
"""
