"""What a planner reads off an evaluated plan, and how its figures are written."""
