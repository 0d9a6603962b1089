"""From a question to a decomposition, with its uncertainty."""
