"""`python -m earley` is the command `earley`."""

from earley.apps.cli.main import main

main()
