"""The hook API, `minimize` and the native algorithms."""
