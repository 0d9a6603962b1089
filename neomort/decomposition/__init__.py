"""How much of a change in mortality is direct, and how much is selection."""
