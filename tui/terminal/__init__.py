"""Getting a full-screen app onto any terminal, and safely off it again."""
