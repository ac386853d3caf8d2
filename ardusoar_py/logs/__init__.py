"""Recording flights, and reading them back."""
