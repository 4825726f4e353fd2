"""When each row works, where components, crews or tools tie the lines together."""
