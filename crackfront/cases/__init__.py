"""Reading a case file, and the tables that several commands share."""
