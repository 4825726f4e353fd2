"""The daily routine: Update, actuals, breakdowns, and keeping to plan."""
