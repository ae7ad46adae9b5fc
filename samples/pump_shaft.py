"""An overhung pump shaft with DIN 509 E undercuts at its bearing seats, and a taper."""

from common import save, turned

shaft = turned(
    [
        (0, 0), (0, 11), (1, 12), (45, 12, 4), (65, 17.5),
        (87.28, 17.5), (88.4, 17.2, 0.8), (90, 17.2, 0.8), (90, 21),
        (190, 21), (190, 17.2, 0.8), (191.6, 17.2, 0.8), (192.72, 17.5),
        (259, 17.5), (260, 16.5), (260, 0),
    ]
)  # fmt: skip

if __name__ == "__main__":
    save(shaft, __file__)
