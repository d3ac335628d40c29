"""Stage 1: from a text file, a workbook or a DataFrame to a sheet of cells."""
