"""`python -m earley` is the command `earley`."""

from earley.cli.main import main

main()
