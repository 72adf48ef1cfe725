"""Chart descriptions, drawn by Plotly on screen and as SVG on paper."""
