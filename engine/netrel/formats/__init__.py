"""Networks from files (`reading`), and back (`writers`)."""
