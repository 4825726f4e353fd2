"""Labels, fields, tables and dialogs that any view may use."""
