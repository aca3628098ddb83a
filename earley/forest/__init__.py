"""The packed forest: its `nodes`, `counting` its readings, and their `enumeration` as trees."""
