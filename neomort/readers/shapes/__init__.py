"""Each shape of table that users have, turned into a LifeTable."""
