"""The default method: a portfolio that shares one best plan and one best bound."""
