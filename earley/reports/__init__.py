"""Runs a job, and collects its results as plain data that every output format can show."""
