"""The change notice and the ERP's file."""
