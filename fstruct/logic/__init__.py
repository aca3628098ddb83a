"""Terms of the lambda calculus with connectives and quantifiers, in NLTK's spelling."""
