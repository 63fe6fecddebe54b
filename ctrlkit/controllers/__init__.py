"""Control methods, one a file, with their combinators and presets."""
