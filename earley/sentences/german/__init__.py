"""The outside lexicons for German."""
