"""Control for other libraries' algorithms."""
