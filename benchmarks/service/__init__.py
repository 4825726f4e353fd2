"""How well the expected service foretells the real one, and what planning gains over a simple rule."""
