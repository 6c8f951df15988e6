"""What makes the tables, constants and drawings that are shipped."""
