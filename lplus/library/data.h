// Small data files: tables of probabilities, and lists of `name = value`. See docs/data.md.
//
// Each reader takes a file, or a folder and the name of a file in it, and returns a number that stands for what it
// read. A path that the model gives is looked for beside the model, and one from --set in the working directory;
// failing that, in the other. To be exported, a reader's arguments must be constants, params or constant arrays.

extern "host" {
bool __data_exists(const char *path, const char *file);
int __data_table(const char *path, const char *file, const char *rows, const char *columns);
int __data_values(const char *path, const char *file, const char *names);
int __data_columns(int table);
double __data_number(int values, const char *name);
void __data_refuse(int values, const char *name, double least, double most);
double data_probability(int table, int row, int column);  // A cell of a table. Rows and columns count from 0.
bool data_has(int values, const char *name);              // Whether a file of values gives this name.
}

// Whether a file is there, for one that a model can do without.
bool data_exists(const char *path, const char *file = "") { return __data_exists(path, file); }

// Read a CSV table of probabilities, with labels in its first row and column. `rows` and `columns` are the labels
// that the model knows, as in "small medium long". They are numbered in that order, whatever the file's. A row sums
// to 1, or is empty or left out. An empty cell or "-" is 0.
int data_table(const char *path, const char *file, const char *rows, const char *columns) {
  return __data_table(path, file, rows, columns);
}

// A column, drawn by the probabilities of a row with one call of ran; -1 if the row is empty.
int data_draw(int table, int row) {
  double left = ran(1);
  int drawn = -1, columns = __data_columns(table);
  for (int column = 0; column < columns && left >= 0; column++) {
    double probability = data_probability(table, row, column);
    if (probability > 0) drawn = column;
    left -= probability;
  }
  return drawn;
}

// Read a file of `name = number` lines. If `names` lists those that the model knows, any other is refused.
int data_values(const char *path, const char *file = "", const char *names = "") {
  return __data_values(path, file, names);
}

// A number from a file of values; true is 1 and false 0. One that is missing or out of range is an error in the file.
double data_number(int values, const char *name, double least = -1e300, double most = 1e300) {
  double number = __data_number(values, name);
  if (number < least || number > most) __data_refuse(values, name, least, most);
  return number;
}

// Like data_number, but `otherwise` if the file does not give the name.
double data_number_or(int values, const char *name, double otherwise, double least = -1e300, double most = 1e300) {
  return data_has(values, name) ? data_number(values, name, least, most) : otherwise;
}

// Refuse a parameter's value, as an error at the caller's line, unless `holds`. The message is "parameter `name` must
// be `range`, not `value`".
void param_require(const char *name, double value, bool holds, const char *range) {
  if (!holds) __fail("parameter %s must be %s, not %.10g", name, range, value);
}
