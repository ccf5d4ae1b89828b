"""Methods for large blocks of series: factors, the data-rich model, tempering."""
