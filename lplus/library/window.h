// What lpfg's window offers a model. Without a window, nothing is pressed, chosen or shown.

// Where the mouse is, and what is pressed.
struct MouseStatus {
  int viewNum, viewX, viewY;
  V3d atFront, atRear, atMiddle;
  double selectDepth;
  V3d selectPoint;
  int keypressed;
  bool lbPushed, lbDown, lbReleased;
};

// The state of a tablet's pen.
struct TabletStatus {
  bool connected;
  int viewX, viewY;
  float azimuth, altitude;
  double pressure;
  unsigned int cursorT, buttonState;
  V3d atFront, atRear;
};

// A camera's place, frame and zoom.
struct CameraPosition {
  V3f position, lookat;
  V3f head, left, up;
  float scale;
};

// The state of the mouse or the pen: all zero.
MouseStatus GetMouseStatus() { return MouseStatus(); }
TabletStatus GetTabletStatus() { return TabletStatus(); }
// The default camera: at the origin, looking along -z.
CameraPosition GetCameraPosition(int view) { return {V3f(), V3f(), V3f(0, 0, -1), V3f(-1, 0, 0), V3f(0, 1, 0), 1}; }

// lpfg's user menu. Nothing is ever chosen, so the choice is -1.
void UserMenuItem(const char *label, int id) {}
void UserMenuClear() {}
int UserMenuChoice() { return -1; }

// These control lpfg's window, and do nothing here.
void RunSimulation() {}
void PauseSimulation() {}
void DisplayFrame() {}
void OutputFrame(const char *path) {}
void UseView(int view) {}
void CloseView(int view) {}

extern "host" {
float __view_bound(int view, int axis, bool upper);
}

// The box round what a view draws.
float vvXmin(int view) { return __view_bound(view, 0, false); }
float vvYmin(int view) { return __view_bound(view, 1, false); }
float vvZmin(int view) { return __view_bound(view, 2, false); }
float vvXmax(int view) { return __view_bound(view, 0, true); }
float vvYmax(int view) { return __view_bound(view, 1, true); }
float vvZmax(int view) { return __view_bound(view, 2, true); }
// A view's zoom: always 1.
float vvScale(int view) { return 1; }
