"""The notation of grammars and suites: how it is read, written and edited."""
