"""From strings to numbers, times and units."""
