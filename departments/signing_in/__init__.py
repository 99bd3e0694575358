"""What surrounds signing in: the set-up link, the lockout and password mail."""
