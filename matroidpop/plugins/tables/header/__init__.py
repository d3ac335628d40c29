"""Stage 2: telling titles, headings and data apart, and judging each column by itself."""
