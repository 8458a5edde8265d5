"""What to build. `action` says what a kind of action must tell, and `plan` lists the kinds and runs them."""

from netrel.scenarios.what_if import what_if

__all__ = ["what_if"]
