"""The thesis's experiment: its validity test, its ten workbooks and its growth test."""
