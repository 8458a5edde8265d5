"""Results as text for the terminal. The commands that print them are one level up."""
