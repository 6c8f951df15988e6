"""Reading lab files: `reader` finds the table and names its columns, from the cells of `formats` and `values`."""
