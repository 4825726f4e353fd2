"""Optional shifts as a decision: how they are worded, and what a plan would be without them."""
