"""Reading what people save: bytes to rows, rows to a table of known columns, the table to cars, rates or legs."""
