"""What other programs mean by their tables and columns, whichever kind of file holds them."""
