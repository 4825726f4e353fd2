"""The scheduler's work on the tables and files: remedies, differences, the roll, saving and recovery."""
