"""Rules with optional and repeated daughters, which are called patterns here.

A pattern is expanded into ordinary rules, so no parser needs to know of it. An optional daughter
gives a rule with it and one without. Repeated daughters get a category of their own, a *list*:

    NP -> (DET) ADJ* N        NP -> DET ADJ_list N | DET N | ADJ_list N | N
                              ADJ_list -> ADJ | ADJ ADJ_list

A tree has no lists. There, a rule and its lists are *flattened* into one: NP -> DET ADJ ADJ N.
"""
