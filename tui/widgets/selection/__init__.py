"""The panes of the selection screen. Each is a function that draws into a grid."""
