"""What to build. `action` says what a kind of action must tell, and `plan` lists the kinds and runs them."""
