"""The scheduler's work on a plan: changing it, explaining it, comparing it and rolling it forward."""
