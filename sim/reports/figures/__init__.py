"""Figures for print. Matplotlib is slow to import, so that happens only when one is drawn."""
