"""The HTTP API. `app` assembles it; `gate` decides who gets in; the routes are grouped by subject."""
