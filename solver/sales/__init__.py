"""Past sales, and what they say about how safe a plan is. No search looks at any of it."""
