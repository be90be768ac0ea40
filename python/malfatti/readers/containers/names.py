"""The containers that have a name. The help lists them, and so this imports nothing."""

NAMES = (
    *("square", "triangle", "cube", "cube:N", "simplex:N", "polygon:M", "box:2x1"),
    *("disc", "disc:R", "sphere", "sphere:R", "ball:N", "cylinder:RxH"),
    *("semicircle", "quadrant", "annulus:Rxr"),
    *("periodic:1x1x1", "periodic:1x1x2:xy", "periodic-cylinder:RxH"),
)
