"""The review of unread columns and sheets."""
