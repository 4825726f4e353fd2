"""The review of unread columns, sheets and notes."""
