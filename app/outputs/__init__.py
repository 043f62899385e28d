"""Files, sheets, pages and figures, made from results."""
