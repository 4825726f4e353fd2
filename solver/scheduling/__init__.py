"""Runs on the lines' time: calendars, changeovers, locks, and who has a crew or a component when."""
