"""The function that sim/released_plugins.pickle names. It must keep this name and this place."""


def room(points):
    return points[:, 0]
