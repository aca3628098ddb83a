KINDS = ["ll", "lr0", "slr", "lalr", "lr1"]
