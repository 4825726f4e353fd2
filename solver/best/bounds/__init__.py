"""The ways to prove that no plan costs less."""
