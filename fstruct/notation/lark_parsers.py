from fstruct.notation.parser import lalr_parser as lalr_parser
