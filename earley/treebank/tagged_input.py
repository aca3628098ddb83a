from earley.treebank.tagger import doubtful_tag as doubtful_tag
