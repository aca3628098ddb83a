from grammar.files.guessing import encoding_hint as encoding_hint
