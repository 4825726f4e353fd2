"""What past sales say: a plain forecast, how safe a plan is, and what cover a service level needs."""
