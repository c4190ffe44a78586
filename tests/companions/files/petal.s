-1 1 0 3 0 1
PRECISION S: 4 T: 4
CONTACT POINT  X: 0.5 Y: 0 Z: 0.25
END POINT  X: 0 Y: 0 Z: 0
HEADING  X: 0 Y: 3 Z: 4
UP  X: 1 Y: 0 Z: 0
SIZE: 2
blade
TOP COLOR: 0 DIFFUSE: 0.00 BOTTOM COLOR: 0 DIFFUSE: 0.00
AL: ~ A: ~ AR: ~
L: ~ R: ~
BL: ~ B: ~ BR: ~
0 0 0  0.1 0 0  0.2 0 0  0.3 0 0
-1 1 0.5  -0.5 1 0  0.5 1 0  1 1 0.5
-1 2 1  -0.5 2 0.5  0.5 2 0.5  1 2 1
0 3 0  0 3 0  0 3 0  0.25 3 0
