"""GLR: LR parsing that takes all the actions of a conflict, on stacks that share their parts.

`parser` has the algorithm. `tracing` adds a step of a trace for each action.
The automaton is `grammar.tables.lazy_lr`. It knows only the backbone, and builds its states on
demand. The forest is packed while the parser reduces.
"""
