"""Bytes to sheets of text: encodings, delimited text and workbooks."""
