"""What leaves the planner's desk: the issued lists, the change notice and the ERP's file."""
