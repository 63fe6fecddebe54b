"""Encodings, variation, selection and survival."""
