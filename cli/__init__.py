"""The `clevergreedy` command: argument parsing and presentation. Its interface is the command line."""
