"""The options of the commands. A lesson's commands are read by the same ones."""
