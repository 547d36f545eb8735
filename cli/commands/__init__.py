"""The commands, a file for each subject. `app` lists them."""
