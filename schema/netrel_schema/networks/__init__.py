"""Stored networks: importing, attaching, reading, editing and deleting them."""
