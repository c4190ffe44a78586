// vector, deque, array and their adaptors. Their iterators are pointers.

void __outside(long index, const char *container, long size) { __fail("index %ld is outside %s of %ld", index, container, size); }

template <class T> class vector {
 public:
  typedef void __owns_only_memory;  // so its destructor matters only to the native engine
  T *__block, *__items;             // they differ where a deque has room before its front
  long __size, __capacity;

  typedef T *iterator;
  CONTAINER(T)
  COMPARED(vector)
  EMPLACE(emplace_back, push_back, T)

  vector() {}
  explicit vector(size_t count) { resize(count); }
  vector(size_t count, const T &value) { resize(count, value); }
  vector(initializer_list<T> values) { __append(values.begin(), values.end()); }
  template <class It> vector(It first, It last) { __append(first, last); }
  vector(const vector &other) { __append(other.begin(), other.end()); }
  ~vector() { clear(); free(__block); }

  vector &operator=(const vector &other) {
    if (this != &other) assign(other.begin(), other.end());
    return *this;
  }
  void assign(size_t count, const T &value) { T held = value; clear(); resize(count, held); }
  template <class It> void assign(It first, It last) { clear(); __append(first, last); }
  void swap(vector &other) {
    std::swap(__block, other.__block);
    std::swap(__items, other.__items);
    std::swap(__size, other.__size);
    std::swap(__capacity, other.__capacity);
  }
  friend void swap(vector &a, vector &b) { a.swap(b); }

  size_t size() const { return __size; }
  size_t capacity() const { return __capacity; }
  T *data() const { return __items; }
  T *begin() const { return __items; }
  T *end() const { return __items + __size; }
  T &operator[](long i) const {
    if (i < 0 || i >= __size) __outside(i, "a vector", __size);
    return __items[i];
  }
  T &at(long i) const { return (*this)[i]; }
  T &front() const { return (*this)[0]; }
  T &back() const { return (*this)[__size - 1]; }

  void reserve(size_t count) { if (count > __capacity) __move_to((T *)malloc(count * sizeof(T)), count); }
  void shrink_to_fit() {}
  void push_back(const T &value) {
    if (__size < __capacity) {
      new (__items + __size) T(value);
    } else {  // the value may be one of the elements, so it is copied before they move
      long count = __size ? 2 * __size : 1;
      T *block = (T *)malloc(count * sizeof(T));
      new (block + __size) T(value);
      __move_to(block, count);
    }
    __size++;
  }
  void pop_back() { back().~T(); __size--; }
  void clear() { __shorten(0); }
  void resize(size_t count) {
    __make_room(count);
    for (; __size < count; __size++) new (__items + __size) T();
    __shorten(count);
  }
  void resize(size_t count, const T &value) {
    if (count > __capacity && __size) {
      T held = value;
      __make_room(count);
      return resize(count, held);
    }
    __make_room(count);
    for (; __size < count; __size++) new (__items + __size) T(value);
    __shorten(count);
  }

  T *insert(const T *at, const T &value) { return insert(at, (size_t)1, value); }
  T *insert(const T *at, size_t count, const T &value) {
    long place = __place(at), old = __size;
    resize(old + count, value);
    return __bring_forward(place, old);
  }
  template <class It> T *insert(const T *at, It first, It last) {
    long place = __place(at), old = __size;
    vector added(first, last);
    __append(added.begin(), added.end());
    return __bring_forward(place, old);
  }
  T *erase(const T *at) { (*this)[__place(at)]; return erase(at, at + 1); }
  T *erase(const T *first, const T *last) {
    long from = __place(first), gap = __place(last) - from;
    for (long i = from; gap > 0 && i + gap < __size; i++) __items[i] = __items[i + gap];
    __shorten(__size - gap);
    return __items + from;
  }

  long __place(const T *at) const {
    long place = at - __items;
    if (place < 0 || place > __size) __fail("this iterator is not one of this vector's");
    return place;
  }
  T *__bring_forward(long place, long old) {
    std::rotate(__items + place, __items + old, end());
    return __items + place;
  }
  // Two numbers are not two iterators.
#define COUNTED(N) void __append(N count, N value) { resize(__size + count, value); }
  COUNTED(short) COUNTED(int) COUNTED(long) COUNTED(unsigned short) COUNTED(unsigned) COUNTED(unsigned long)
#undef COUNTED
  template <class It> void __append(It first, It last) {
    __make_room(__size + std::distance(first, last));
    for (; first != last; ++first, __size++) new (__items + __size) T(*first);
  }
  void __shorten(long count) {
    for (long i = count; i < __size; i++) __items[i].~T();
    if (count < __size) __size = count;
  }
  void __make_room(size_t count) { if (count > __capacity) reserve(count > 2 * __size ? count : 2 * __size); }
  void __move_to(T *block, long capacity) {
    for (long i = 0; i < __size; i++) new (block + i) T(std::move(__items[i]));
    for (long i = 0; i < __size; i++) __items[i].~T();
    free(__block);
    __block = __items = block;
    __capacity = capacity;
  }
};

template <class T> class deque : public vector<T> {
 public:
  using vector<T>::vector;
  deque(initializer_list<T> values) : vector<T>(values) {}
  template <class It> deque(It first, It last) : vector<T>(first, last) {}

  void push_front(const T &value) {
    if (__items == __block) {  // the value may be one of the elements, so it is copied before they move
      T held = value, *block = (T *)malloc((3 * __size + 1) * sizeof(T));
      __move_to(block + __size + 1, 2 * __size);
      __block = block;
      return push_front(held);
    }
    new (__items - 1) T(value);
    __items--, __size++, __capacity++;
  }
  void pop_front() {
    front().~T();
    __items++, __size--, __capacity--;
  }
  EMPLACE(emplace_front, push_front, T)
};

template <class T, int N> struct array {
  T items[N];

  typedef T *iterator;
  CONTAINER(T)
  COMPARED(array)

  size_t size() const { return N; }
  T *data() const { return (T *)items; }
  T *begin() const { return data(); }
  T *end() const { return data() + N; }
  T &operator[](long i) { return items[i]; }
  const T &operator[](long i) const { return items[i]; }
  T &at(long i) const { return data()[i]; }
  T &front() const { return at(0); }
  T &back() const { return at(N - 1); }
  void fill(const T &value) { std::fill(begin(), end(), value); }
};

#define ADAPTOR(T)                          \
  Container __items;                        \
  typedef T value_type;                     \
  size_t size() const { return __items.size(); } \
  bool empty() const { return __items.empty(); } \
  EMPLACE(emplace, push, T)

template <class T, class Container = vector<T>> struct stack {
  ADAPTOR(T)
  T &top() const { return __items.back(); }
  void push(const T &value) { __items.push_back(value); }
  void pop() { __items.pop_back(); }
};

template <class T, class Container = deque<T>> struct queue {
  ADAPTOR(T)
  T &front() const { return __items.front(); }
  T &back() const { return __items.back(); }
  void push(const T &value) { __items.push_back(value); }
  void pop() { __items.pop_front(); }
};

template <class T, class Container = vector<T>, class Less = less<T>> struct priority_queue {
  ADAPTOR(T)
  Less __less;

  priority_queue() {}
  priority_queue(const Less &less) : __less(less) {}
  const T &top() const { return __items.front(); }
  void push(const T &value) { __items.push_back(value); std::push_heap(__items.begin(), __items.end(), __less); }
  void pop() { std::pop_heap(__items.begin(), __items.end(), __less); __items.pop_back(); }
};
#undef ADAPTOR
