"""What a recording can be. All its pictures are in memory at once."""

PICTURES_A_SECOND = 10
DEFAULT_SECONDS = 10
MAX_SECONDS = 30
DEFAULT_SIZE = "100x30"
MAX_WIDTH = 200
MAX_HEIGHT = 60
