"""What the layouts of rows and cells share."""
