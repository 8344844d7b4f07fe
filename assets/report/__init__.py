"""The report: one HTML file of the published warehouse, drawn in the browser by Plotly."""
