"""The `netrel` command."""
