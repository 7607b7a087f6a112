"""Reading and writing the files that the Parties exchange. No Django and no clock."""
