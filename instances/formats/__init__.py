"""Reading and writing files: bytes, text, rows of cells, workbooks and JSON documents."""
