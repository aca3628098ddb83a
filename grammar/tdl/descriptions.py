from grammar.tdl.contents import read_structure as read_structure
