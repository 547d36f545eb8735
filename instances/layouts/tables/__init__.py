"""What the layouts that read a table share: pairs, edges, lists and matrix."""
