"""OneMinMax. No point dominates another and f1 fixes f2, so f1 itself finds a point."""
