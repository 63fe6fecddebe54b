"""Fuzzy rule systems: terms, the rule language, inference and checks."""
