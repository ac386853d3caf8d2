"""What people look at. Nothing here may delay a command."""
