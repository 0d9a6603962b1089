"""What every response passes through: guards, and static files."""
