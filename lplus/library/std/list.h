// list, and the chain of nodes that map and set are threaded on too.

template <class Node> struct __Ends { Node *first, *last; };

template <class Node, class T> struct __Link {
  Node *__node;  // NULL at the end
  __Ends<Node> *__ends;

  T &operator*() const {
    if (!__node) __fail("this iterator is at the end of its container");
    return __node->value;
  }
  T *operator->() const { return &**this; }
  __Link &operator++() { **this; __node = __node->next; return *this; }
  __Link &operator--() { __node = __node ? __node->previous : __ends->last; return *this; }
  __Link operator++(int) { __Link old = *this; ++*this; return old; }
  __Link operator--(int) { __Link old = *this; --*this; return old; }
  bool operator==(const __Link &other) const { return __node == other.__node; }
  bool operator!=(const __Link &other) const { return __node != other.__node; }
};

template <class Node, class T> class __Chain {
 public:
  typedef void __owns_only_memory;
  mutable __Ends<Node> __ends;
  long __size;

  typedef __Link<Node, T> iterator;
  CONTAINER(T)
  COMPARED(__Chain)

  ~__Chain() { __delete_nodes(); }
  size_t size() const { return __size; }
  iterator begin() const { return __at(__ends.first); }
  iterator end() const { return __at(NULL); }

  iterator __at(Node *node) const { return {node, &__ends}; }
  iterator __link(Node *node, Node *before) {
    node->next = before;
    node->previous = before ? before->previous : __ends.last;
    (node->previous ? node->previous->next : __ends.first) = node;
    (before ? before->previous : __ends.last) = node;
    __size++;
    return __at(node);
  }
  iterator __unlink(iterator at) {
    Node *node = at.__node;
    ++at;
    (node->previous ? node->previous->next : __ends.first) = node->next;
    (node->next ? node->next->previous : __ends.last) = node->previous;
    delete node;
    __size--;
    return at;
  }
  void __delete_nodes() { while (__size) __unlink(begin()); }
};

template <class T> struct __ListNode {
  T value;
  __ListNode *previous, *next;
};

template <class T> class list : public __Chain<__ListNode<T>, T> {
 public:
  list() {}
  explicit list(size_t count, const T &value = T()) { resize(count, value); }
  list(initializer_list<T> values) { insert(end(), values.begin(), values.end()); }
  list(const list &other) { *this = other; }
  template <class U> list(U *first, U *last) { insert(end(), first, last); }
  list(iterator first, iterator last) { insert(end(), first, last); }
  list &operator=(const list &other) {
    if (this == &other) return *this;
    clear();
    insert(end(), other.begin(), other.end());
    return *this;
  }
  void swap(list &other) { std::swap(__ends, other.__ends); std::swap(__size, other.__size); }

  T &front() const { return *begin(); }
  T &back() const { return *__at(__ends.last); }
  iterator insert(iterator at, const T &value) { return __link(new __ListNode<T>{value}, at.__node); }
  template <class It> void insert(iterator at, It first, It last) { for (; first != last; ++first) insert(at, *first); }
  iterator erase(iterator at) { return __unlink(at); }
  iterator erase(iterator first, iterator last) {
    while (first != last) first = erase(first);
    return last;
  }
  void push_back(const T &value) { insert(end(), value); }
  void push_front(const T &value) { insert(begin(), value); }
  void pop_back() { erase(__at(__ends.last)); }
  void pop_front() { erase(begin()); }
  EMPLACE(emplace_back, push_back, T)
  EMPLACE(emplace_front, push_front, T)
  void clear() { __delete_nodes(); }
  void resize(size_t count, const T &value = T()) {
    while (size() > count) pop_back();
    while (size() < count) push_back(value);
  }

  // These relink nodes and never move a value, so pointers to the elements stay good.
  void remove(T value) {
    for (iterator at = begin(); at != end();) at = *at == value ? erase(at) : std::next(at);
  }
  template <class Test> void remove_if(Test test) {
    for (iterator at = begin(); at != end();) at = test(*at) ? erase(at) : std::next(at);
  }
  void unique() {
    for (iterator at = begin(); at != end();) at = at != begin() && *std::prev(at) == *at ? erase(at) : std::next(at);
  }
  void reverse() {
    vector<iterator> order = __take_nodes();
    for (long i = order.size() - 1; i >= 0; i--) __link(order[i].__node, NULL);
  }
  void sort() { sort(__Less()); }
  template <class Less> void sort(Less less) {
    vector<iterator> order = __take_nodes();
    std::stable_sort(order.begin(), order.end(), [&](const iterator &a, const iterator &b) { return less(*a, *b); });
    for (long i = 0; i < order.size(); i++) __link(order[i].__node, NULL);
  }

  vector<iterator> __take_nodes() {
    vector<iterator> order;
    for (iterator at = begin(); at != end(); ++at) order.push_back(at);
    __ends = {};
    __size = 0;
    return order;
  }
};
