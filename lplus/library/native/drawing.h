// Interpretation: expands the string for the turtle, and lists what is drawn if the runtime asks.

extern "C" {
long lp_turtle(long at);  // these three are generated from turtle.lplus
void lp_start_turtle();
void lp_reset_turtle();
}

struct Drawn {
  long kind;
  long origin;  // the place in the string of the module that drew it
  long nested;  // 0 if it is that module itself
  long bytes;   // of the parameters, which follow
  Turtle turtle;
};

const char *lp_listed;  // by kind; NULL to list nothing
char *lp_listing;
long lp_listing_size, listing_room;

void list(Cell *cell, long origin) {
  long row_size = lp_pools[cell->kind].row_size, bytes = row_size ? row_size : sizeof cell->row;
  long end = lp_listing_size + sizeof(Drawn) + (bytes + 7) / 8 * 8;
  if (end > listing_room) {
    listing_room = 2 * end;
    lp_listing = (char *)lp_resize(lp_listing, listing_room);
  }
  Drawn *drawn = (Drawn *)(void *)(lp_listing + lp_listing_size);
  *drawn = {cell->kind, origin, lp_nested, bytes, turtle};
  libc::memcpy(drawn + 1, lp_row(cell, cell->kind, row_size), bytes);
  lp_listing_size = end;
}

// As in lpfg, a predecessor of several modules stands in for its first one only.
void lp_interpret(const char *wanted, Rules rules, long depth) {
  lp_reset_turtle();
  lp_listing_size = 0;
  for (long origin = 0, at = 0;; at++) {
    while (at == lp_subject_size) {
      if (!level_count) return;
      free_rows(lp_subject, lp_subject_size);
      lp_pending.size -= lp_subject_size;
      level_count--;
      enter_level();
      at = (level_count ? levels[level_count - 1].at : origin) + 1;
    }
    if (!lp_nested) origin = at;
    if (wanted && wanted[lp_subject[at].kind] && try_rules(rules, at, depth)) {
      if (level_count) levels[level_count - 1].at = at;
      push_level();
      enter_level();
      at = -1;
    } else {
      lp_turtle(at);
      if (lp_listed && lp_listed[lp_subject[at].kind]) list(lp_subject + at, origin);
    }
  }
}

void lp_interpret_plainly() {
  lp_begin(1);
  lp_interpret(NULL, NULL, 0);
}
