"""Figure style, table writers and the HTML page."""
