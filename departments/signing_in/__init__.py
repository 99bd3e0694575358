"""What surrounds signing in: the set-up link, the lockout, known devices and password mail."""
