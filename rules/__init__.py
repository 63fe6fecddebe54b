"""The rule files that ship with ctrlkit."""
