"""What planners touch: the command line, the HTTP API and the local stack."""
