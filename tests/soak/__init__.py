"""Random walks through the app. `make test` takes a few, and `make soak` as many as one likes."""
