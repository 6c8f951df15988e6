"""The report that a laboratory signs, as HTML and PDF, and its workbook."""
