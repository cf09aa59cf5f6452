"""The function that plugins.pickle names. It must keep its name."""


def room(points):
    return points[:, 0]
