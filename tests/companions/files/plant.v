/* A view with most kinds of command. */
#define SAG 0.25
corrected rotation: off
window: Habit 0 0 0.5 1
window: Chart 0.5 0 0.5 1
view: 1 dir: 1 0 0 pan: 0 1e-9 0 fov: 30 scale: 2
box: 0 -1 1 -2 2 -3 3
tropism: T: 0 -1 0 A: 70 I: 2 E: SAG S: 0.5 // droop
torque: T: 0 1 0 E: 0.125
stropism: 0 -1 0, 0.5
light: O: 1 2 3 D: 0.5 0.5 0.5 P: 0 -1 0 2 40
render mode: shaded
scale factor: 0.75
z buffer: on
winfont: "Times New Roman" 14 bi
shadow map: size: 512 color: 0 0.5 2
surface: petal.s 1.5 4 6
