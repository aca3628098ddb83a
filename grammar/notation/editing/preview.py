from grammar.notation.editing.grammar_text import Preview as Preview
