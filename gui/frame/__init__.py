"""The window's frame: what its views share, and the menus, bars and notices around them."""
