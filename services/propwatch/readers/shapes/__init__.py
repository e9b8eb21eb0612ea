"""Other shapes of a sheet, each turned into a tidy table with a row for each time."""
