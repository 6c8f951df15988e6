"""The figures' class, fonts and style."""
