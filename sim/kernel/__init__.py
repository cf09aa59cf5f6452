"""The compiled code. docs/architecture.md explains its data structures."""
