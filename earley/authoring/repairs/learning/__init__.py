"""Repairs that are one idea on many lines: a feature that is set, passed up and compared.

A feature can only take sentences away. So each sentence is parsed once, with the grammar as it is,
into shared `forests`. A guess then gives a *mark* to each category of each rule: nothing, a
variable, or a set of values. It is judged by passing bit sets up the forests, without parsing.

    the grammar            a guess for a new feature
    S -> NP VP             nothing -> ?x ?x
    NP -> 'Ann' | 'cats'   {a} for 'Ann', {b} for 'cats'
    VP -> 'purrs' | 'purr' {a} for 'purrs', {b} for 'purr'

`features` lists the features that are worth a try: those that the grammar has, and a new one.
`annealing` looks for the guess that is shortest in its `descriptions`, by `moves` of its `state`.
The `learner` ranks the guesses on a `pool` of further sentences, and adds one feature after
another. `writing` turns the result into changes of the text.
"""
