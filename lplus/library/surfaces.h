// Surfaces that a model makes or blends for itself.

extern "host" {
float __surface_point(int id, int point, int axis);
}

// A control point of a surface of the view file; each patch has 16.
V3f GetSurfacePoint(int id, int point) {
  return V3f(__surface_point(id, point, 0), __surface_point(id, point, 1), __surface_point(id, point, 2));
}

// One Bézier patch.
struct SurfaceObj {
  V3f points[16];

  void Set(int id, const V3f &point) { points[id] = point; }
  void Set(int id, const float *point) { points[id] = V3f(point[0], point[1], point[2]); }
  V3f Get(int id) const { return points[id]; }
  void Scale(const V3f &by) {
    for (V3f &p : points) p.Set(p.x * by.x, p.y * by.y, p.z * by.z);
  }
  SurfaceObj operator*(float k) const {
    SurfaceObj result = *this;
    result.Scale(V3f(k, k, k));
    return result;
  }
  SurfaceObj operator+(const SurfaceObj &other) const {
    SurfaceObj result = *this;
    for (int i = 0; i < 16; i++) result.points[i] += other.points[i];
    return result;
  }
  friend SurfaceObj operator*(float k, const SurfaceObj &surface) { return surface * k; }
};

// The first patch of a surface of the view file.
SurfaceObj GetSurface(int id) {
  SurfaceObj surface;
  for (int i = 0; i < 16; i++) surface.points[i] = GetSurfacePoint(id, i);
  return surface;
}
