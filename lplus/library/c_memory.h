// Memory is typed, so these work element by element, on pointers whose type is known where they are called.

extern "host" {
void __fail(const char *format, ...);  // stops the run, naming the model's line
}

template <class T> void __delete(T *object) {
  if (!object) return;
  object->~T();
  free(object);
}

template <class T> void __make(T &place) { new (&place) T(); }
template <class T, int N> void __make(T (&places)[N]) { for (int i = 0; i < N; i++) __make(places[i]); }

template <class T> T *__new_array(long count) {
  T *elements = (T *)malloc(count * sizeof(T));
  for (long i = 0; i < count; i++) __make(elements[i]);
  return elements;
}

template <class T, int N> T *__new_array_of(long count, const T (&values)[N]) {
  T *elements = __new_array<T>(count);
  for (int i = 0; i < N; i++) elements[i] = values[i];
  return elements;
}

template <class T> void __delete_array(T *elements) {
  if (!elements) return;
  for (long i = __extent(elements) - 1; i >= 0; i--) elements[i].~T();
  free(elements);
}

template <class T> void __copy(T &to, const T &from) { to = from; }
template <class T, int N> void __copy(T (&to)[N], const T (&from)[N]) { for (int i = 0; i < N; i++) __copy(to[i], from[i]); }

template <class T> T *__reallocate(T *old, long count) {
  T *elements = (T *)malloc(count * sizeof(T));
  long kept = old ? __extent(old) : 0;
  for (long i = 0; i < count && i < kept; i++) __copy(elements[i], old[i]);
  free(old);
  return elements;
}

long __whole_elements(size_t bytes, size_t element) {
  if (bytes % element) __fail("%lu bytes is not a whole number of %lu-byte elements", bytes, element);
  return bytes / element;
}

template <class T> T *memmove(T *to, const T *from, size_t bytes) {
  long count = __whole_elements(bytes, sizeof(T));
  if (to <= from) for (long i = 0; i < count; i++) __copy(to[i], from[i]);
  else for (long i = count - 1; i >= 0; i--) __copy(to[i], from[i]);
  return to;
}
template <class T> T *memcpy(T *to, const T *from, size_t bytes) { return memmove(to, from, bytes); }

// Every byte of an integer is set; anything else can only be zeroed.
template <class T> void __set_bytes(T &to, int byte) {
  if (byte) __fail("memset can fill integers with any byte, but other types only with 0");
  T *zero = (T *)malloc(sizeof(T));
  to = *zero;
  free(zero);
}
#define BYTES(T) void __set_bytes(T &to, int byte) { to = (T)((unsigned char)byte * 0x0101010101010101UL); }
BYTES(bool) BYTES(char) BYTES(short) BYTES(int) BYTES(long)
BYTES(unsigned char) BYTES(unsigned short) BYTES(unsigned int) BYTES(unsigned long)
#undef BYTES
template <class T, int N> void __set_bytes(T (&to)[N], int byte) { for (int i = 0; i < N; i++) __set_bytes(to[i], byte); }

template <class T> T *memset(T *to, int byte, size_t bytes) {
  long count = __whole_elements(bytes, sizeof(T));
  for (long i = 0; i < count; i++) __set_bytes(to[i], byte);
  return to;
}
template <class T> void bzero(T *to, size_t bytes) { memset(to, 0, bytes); }

int memcmp(const char *a, const char *b, size_t bytes) {
  for (size_t i = 0; i < bytes; i++)
    if (a[i] != b[i]) return (unsigned char)a[i] - (unsigned char)b[i];
  return 0;
}

// A merge sort, so equal elements keep their order, as with glibc.
template <class T> void __merge_sort(T *values, T *spare, long count, int (*compare)(const void *, const void *)) {
  if (count < 2) return;
  long half = count / 2, left = 0, right = half, out = 0;
  __merge_sort(values, spare, half, compare);
  __merge_sort(values + half, spare, count - half, compare);
  while (left < half) {
    if (right == count || compare(values + left, values + right) <= 0) __copy(spare[out++], values[left++]);
    else __copy(spare[out++], values[right++]);
  }
  for (long i = 0; i < out; i++) __copy(values[i], spare[i]);
}

template <class T> void qsort(T *values, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  if (size != sizeof(T)) __fail("qsort is given elements of %lu bytes, but told that they have %lu", sizeof(T), size);
  T *spare = __new_array<T>(count);
  __merge_sort(values, spare, count, compare);
  __delete_array(spare);
}

template <class T>
void *bsearch(const void *key, const T *values, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = (low + high) / 2;
    int order = compare(key, values + middle);
    if (order == 0) return (void *)(values + middle);
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
