"""A gearbox's input shaft: two bearing seats, a keyed gear seat, a collar and a ring groove."""

from common import keyway, save, turned

shaft = turned(
    [
        (0, 0), (0, 14), (1, 15),
        (5, 15), (5, 14.3, 0.15), (6.6, 14.3, 0.15), (6.6, 15),  # DIN 471 groove
        (23, 15, 1), (23, 18),
        (75, 18, 1.6), (75, 22), (85, 22), (85, 18, 2.5),  # collar
        (130, 18), (130, 15, 1),
        (199, 15), (200, 14), (200, 0),
    ]
).cut(keyway(36, 34, 66, width=10, depth=5, fillet=0.3))  # fmt: skip

if __name__ == "__main__":
    save(shaft, __file__)
