"""The tuned parser. For the textbook's form, see `earley.deduction.schemata.earley`.

Begin with the `recognizer`, which fills one `column` after another. Its items are `states`, which
the `tables` make and remember from the `steps` of rules. `prediction`, `quick_check` and `leo`
each save one kind of work. The `engine` keeps the tables from one sentence to the next.
"""
