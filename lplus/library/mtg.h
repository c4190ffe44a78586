// A measured plant, from an MTG file. Its entities are vertices, numbered from 1; 0 is the whole file, or none.
// Those that have no components are also segments, numbered from 0 in the order of a string.

extern "host" {
int __mtg_read(const char *path, double metre, double length_unit, double diameter_unit);
double __mtg_segment(int segment, int field);
int __mtg_text(int vertex, const char *feature, char *buffer);  // the length; NULL is the label
int mtg_segments();                                // How many segments the MTG has.
int mtg_vertices();                                // How many entities the MTG has, at all its scales.
int mtg_scale(int vertex);                         // An entity's scale: 1 for a plant.
int mtg_parent(int vertex);                        // The entity that it follows or is borne by, or 0.
char mtg_edge(int vertex);                         // '<' if it follows its parent, '+' if it is borne, or 0.
int mtg_complex(int vertex, int scale);            // The entity at a coarser scale that it is a part of, or 0.
int mtg_component(int vertex, int number);         // One of its parts, counting from 0; 0 after the last.
int mtg_child(int vertex, int number);             // One of those whose parent it is, from 0; 0 after the last.
char mtg_class(int vertex);                        // The letter of an entity's label.
int mtg_index(int vertex);                         // The number of an entity's label, or -1.
bool mtg_declares(const char *feature);            // Whether the MTG has a feature.
bool mtg_has(int vertex, const char *feature);     // Whether an entity has a value for a feature.
double mtg_number(int vertex, const char *feature, double otherwise);  // The latest value of a numeric feature.
}

// Lengths are in the model's unit, and vectors in the turtle's frame, with the first plant's base at the origin.
struct MtgSegment {
  int mtg_vertex;  // a module that has a field of this name is written back as that entity
  int bearer;      // the segment that it stands on, or -1
  int order;       // of branching: 0 on the trunk
  int rank;        // along its axis, from 1
  int tips;        // how many axes end at it or beyond it
  bool last;       // of its axis
  int closes;      // how many branches are complete after it; a branch starts at rank 1
  double length, diameter;
  V3f base, heading, up;
};

// Read an MTG file, and return how many segments it has. `metre` is a metre in the model's unit. The file's units
// are in metres; 0 takes them from its comments, or else guesses them.
int mtg_read(const char *path, double metre = 1, double length_unit = 0, double diameter_unit = 0) {
  return __mtg_read(path, metre, length_unit, diameter_unit);
}

V3f __mtg_vector(int i, int at) { return V3f(__mtg_segment(i, at), __mtg_segment(i, at + 1), __mtg_segment(i, at + 2)); }

// A segment of the MTG, with its geometry.
MtgSegment mtg_segment(int i) {
  MtgSegment s;
  s.mtg_vertex = (int)__mtg_segment(i, 0);
  s.bearer = (int)__mtg_segment(i, 1);
  s.order = (int)__mtg_segment(i, 2);
  s.rank = (int)__mtg_segment(i, 3);
  s.tips = (int)__mtg_segment(i, 4);
  s.last = __mtg_segment(i, 5) != 0;
  s.closes = (int)__mtg_segment(i, 6);
  s.length = __mtg_segment(i, 7);
  s.diameter = __mtg_segment(i, 8);
  s.base = __mtg_vector(i, 9);
  s.heading = __mtg_vector(i, 12);
  s.up = __mtg_vector(i, 15);
  return s;
}

char *__mtg_buffers[16];  // used in turn, so that one printf can show several texts
int __mtg_turn;

// The latest value of a feature as text, or "". It lasts for 15 more calls of mtg_text or mtg_label.
const char *mtg_text(int vertex, const char *feature) {
  __mtg_turn = (__mtg_turn + 1) % 16;
  char *&buffer = __mtg_buffers[__mtg_turn];
  buffer = (char *)realloc(buffer, __mtg_text(vertex, feature, NULL) + 1);
  __mtg_text(vertex, feature, buffer);
  return buffer;
}

// An entity's label, such as "U94". It lasts for 15 more calls of mtg_text or mtg_label.
const char *mtg_label(int vertex) { return mtg_text(vertex, NULL); }
