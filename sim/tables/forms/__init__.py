"""From text to rows of cells. Each form has a recogniser; the last takes whatever is left."""
