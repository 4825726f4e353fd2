"""Re-planning from day to day, checked by ledgers that share no code with Update."""
