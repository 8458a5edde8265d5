"""Who goes without supply, how often, for how long, and because of what."""
