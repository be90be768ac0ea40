"""Tables: from text or a workbook to cells, to a header and rows, to numbers in one unit."""
