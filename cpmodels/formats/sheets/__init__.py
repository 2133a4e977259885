"""Problems and results as tables, in a workbook or in CSV files."""
