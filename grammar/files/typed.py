from grammar.files.locating import is_tdl as is_tdl
from grammar.files.locating import is_typed_file as is_typed_file
from grammar.files.locating import typed_path as typed_path
