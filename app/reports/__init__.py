"""HTML reports and Matplotlib figures."""
