"""Known answers: the catalogue and the paper's bounds. No search reads them."""
