"""From the records that readers return to one network."""
