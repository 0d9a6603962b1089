"""Small tools that know nothing about mortality."""
