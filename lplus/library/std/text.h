// std::string. Its characters always end in a zero, once it has any.

class string {
 public:
  typedef void __owns_only_memory;
  static const size_t npos = SIZE_MAX;
  char *__chars;
  long __size, __capacity;

  typedef char *iterator;
  CONTAINER(char)

  string() {}
  string(const char *text) { append(text); }
  string(const char *text, size_t count) { append(text, count); }
  string(size_t count, char c) { append(count, c); }
  string(const string &other) { append(other); }
  string(const string &other, size_t from, size_t count = npos) { append(other.c_str() + other.__from(from), other.__most(from, count)); }
  string(const char *first, const char *last) { append(first, last - first); }
  template <class It> string(__Reversed<It, char> first, __Reversed<It, char> last) { while (first != last) push_back(*first++); }
  ~string() { free(__chars); }

  string &operator=(const string &other) {
    if (this != &other) clear(), append(other);
    return *this;
  }
  string &operator=(char c) { return *this = string(1, c); }
  string &assign(const string &other) { return *this = other; }
  string &assign(const char *text, size_t count) { return *this = string(text, count); }
  string &assign(size_t count, char c) { return *this = string(count, c); }
  void swap(string &other) { std::swap(*this, other); }

  size_t size() const { return __size; }
  size_t length() const { return __size; }
  size_t capacity() const { return __capacity; }
  const char *c_str() const { return __chars ? __chars : ""; }
  const char *data() const { return c_str(); }
  char *begin() const { return (char *)c_str(); }
  char *end() const { return begin() + __size; }
  char &operator[](long i) const {
    if (i < 0 || i > __size) __outside(i, "a string", __size);
    return begin()[i];
  }
  char &at(long i) const {
    if (i == __size) __outside(i, "a string", __size);
    return (*this)[i];
  }
  char &front() const { return at(0); }
  char &back() const { return at(__size - 1); }

  void reserve(size_t count) {
    if (count <= __capacity) return;
    __capacity = count > 2 * __capacity + 15 ? count : 2 * __capacity + 15;
    __chars = (char *)realloc(__chars, __capacity + 1);
  }
  void resize(size_t count, char c = 0) {
    reserve(count);
    for (long i = __size; i < count; i++) __chars[i] = c;
    __size = count;
    if (__chars) __chars[__size] = 0;
  }
  void clear() { resize(0); }
  void push_back(char c) { resize(__size + 1, c); }
  void pop_back() { back(); resize(__size - 1); }

  string &append(const char *text, size_t count) {
    if (__size && __size + count > __capacity) {  // the text may be this string's own
      string held(text, count);
      reserve(__size + count);
      return append(held);
    }
    reserve(__size + count);
    for (long i = 0; i < count; i++) __chars[__size + i] = text[i];
    resize(__size += count);
    return *this;
  }
  string &append(const char *text) { return append(text, strlen(text)); }
  string &append(const string &other) { return append(other.c_str(), other.size()); }
  string &append(const string &other, size_t from, size_t count) { return append(other.substr(from, count)); }
  string &append(size_t count, char c) { resize(__size + count, c); return *this; }
  string &operator+=(const string &other) { return append(other); }
  string &operator+=(const char *text) { return append(text); }
  string &operator+=(char c) { return append(1, c); }

  string substr(size_t from = 0, size_t count = npos) const { return string(*this, from, count); }
  string &replace(size_t from, size_t count, const string &with) {
    return *this = substr(0, __from(from)).append(with).append(substr(from + __most(from, count)));
  }
  string &insert(size_t at, const string &text) { return replace(at, 0, text); }
  string &insert(size_t at, size_t count, char c) { return insert(at, string(count, c)); }
  string &erase(size_t from = 0, size_t count = npos) { return replace(from, count, string()); }
  template <class C> char *insert(C *at, char c) { long place = at - begin(); return insert(place, 1, c).begin() + place; }
  template <class C> char *erase(C *first, C *last) { long place = first - begin(); return erase(place, last - first).begin() + place; }
  template <class C> char *erase(C *at) { return erase(at, at + 1); }
  size_t copy(char *to, size_t count, size_t from = 0) const {
    memcpy(to, c_str() + __from(from), __most(from, count));
    return __most(from, count);
  }

  int compare(const string &other) const {
    int order = memcmp(c_str(), other.c_str(), __size < other.__size ? __size : other.__size);
    return order ? order : __size - other.__size;
  }
  int compare(size_t from, size_t count, const string &other) const { return substr(from, count).compare(other); }

  size_t find(const string &part, size_t from = 0) const {
    for (; from <= size() && part.size() <= size() - from; from++)
      if (!memcmp(c_str() + from, part.c_str(), part.size())) return from;
    return npos;
  }
  size_t rfind(const string &part, size_t from = npos) const {
    for (long i = from < size() ? from : size(); i >= 0; i--)
      if (i + part.__size <= __size && !memcmp(c_str() + i, part.c_str(), part.size())) return i;
    return npos;
  }
#define SEARCH(name, step, wanted, start)                                                    \
  size_t name(const string &set, size_t from = start) const { return __search(set, from, step, wanted); } \
  size_t name(char c, size_t from = start) const { return __search(string(1, c), from, step, wanted); }
  SEARCH(find_first_of, 1, true, 0) SEARCH(find_first_not_of, 1, false, 0)
  SEARCH(find_last_of, -1, true, npos) SEARCH(find_last_not_of, -1, false, npos)
#undef SEARCH
  size_t find(char c, size_t from = 0) const { return find_first_of(c, from); }
  size_t rfind(char c, size_t from = npos) const { return find_last_of(c, from); }

  size_t __search(const string &set, size_t from, int step, bool wanted) const {
    for (long i = from < size() ? from : size() - (step < 0); i >= 0 && i < __size; i += step)
      if ((std::find(set.begin(), set.end(), __chars[i]) != set.end()) == wanted) return i;
    return npos;
  }
  long __from(size_t from) const {
    if (from > size()) __outside(from, "a string", __size);
    return from;
  }
  size_t __most(size_t from, size_t count) const { return count < size() - __from(from) ? count : size() - from; }

  friend string operator+(string a, const string &b) { a += b; return a; }
  friend string operator+(string a, char c) { a += c; return a; }
  friend string operator+(char c, const string &b) { return string(1, c) + b; }
  friend bool operator==(const string &a, const string &b) { return a.__size == b.__size && !a.compare(b); }
  friend bool operator<(const string &a, const string &b) { return a.compare(b) < 0; }
  ORDERED(string)
};

#define TO_STRING(T, format)                  \
  string to_string(T value) {                 \
    char text[330];                           \
    sprintf(text, format, value);             \
    return text;                              \
  }
TO_STRING(int, "%d") TO_STRING(unsigned, "%u") TO_STRING(long, "%ld") TO_STRING(unsigned long, "%lu") TO_STRING(double, "%f")
#undef TO_STRING

template <class T> T __converted(T value, const string &text, size_t *used) {
  if (!__parsed_length()) __fail("'%s' is not a number", text.c_str());
  if (used) *used = __parsed_length();
  return value;
}
double stod(const string &text, size_t *used = NULL) { return __converted(atof(text.c_str()), text, used); }
float stof(const string &text, size_t *used = NULL) { return stod(text, used); }
long stol(const string &text, size_t *used = NULL, int base = 10) { return __converted(strtol(text.c_str(), NULL, base), text, used); }
size_t stoul(const string &text, size_t *used = NULL, int base = 10) { return __converted(strtoul(text.c_str(), NULL, base), text, used); }
long stoll(const string &text, size_t *used = NULL, int base = 10) { return stol(text, used, base); }
int stoi(const string &text, size_t *used = NULL, int base = 10) { return stol(text, used, base); }
