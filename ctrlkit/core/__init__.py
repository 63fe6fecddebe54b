"""Where controllers and hosts meet: parameters, the search state, control and its trace."""
